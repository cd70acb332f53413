"""Routing by branch and price: the paper's formulations, and `cost` by labelling."""
