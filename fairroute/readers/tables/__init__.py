"""From a sheet to a table: its headers, the roles of its columns, and the numbers in its cells."""
