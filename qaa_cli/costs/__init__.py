"""What a file costs, counted from its text."""
