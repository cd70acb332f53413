"""The processes of a deployment, and the commands that start and look after them."""
