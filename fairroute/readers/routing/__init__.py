"""From a stop list, its matrices and its current plan to a routing problem."""
