"""States with no ancilla and no failure, built from the structure in their numbers."""
