"""The heuristic search: good plans at any size, and no bounds."""
