"""Methods that put the number in a register on its amplitude."""
