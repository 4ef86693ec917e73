"""Methods that put a function of a register on its amplitude."""
