"""Tree search, column generation and the HiGHS adapter. Knows neither problem."""
