"""Measures of unfairness, and the branching that minimises them. Serves both problems."""
