"""Reading uploads in processes of their own, a few at a time. Nothing here uses the database."""
