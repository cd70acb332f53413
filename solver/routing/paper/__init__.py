"""The paper's formulations, and `cost` where routes cannot be listed: priced on arcs."""
