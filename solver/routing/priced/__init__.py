"""Routing by branch and price: the paper's formulations, and `cost` where routes can't be listed."""
