"""Good plans with no proof, for every model: ruin and recreate, PyVRP, and recombination."""
