"""Classical mathematics of functions: expressions, grids, and fits to them. No circuits here."""
