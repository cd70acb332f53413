"""The paper's branch and price: formulations, range and order branching, and their searches."""
