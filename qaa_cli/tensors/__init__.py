"""Matrix product states in NumPy, for loading states and for simulating circuits."""
