"""The researchers' formats: TSPLIB, Solomon and OR-Library."""
