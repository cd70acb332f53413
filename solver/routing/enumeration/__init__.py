"""The `cost` formulation priced from enumerated lists of routes, each a set of at most 64 stops."""
