"""The methods behind `tsp.Tours`. Each sees one route, as a matrix whose place 0 is the depot."""
