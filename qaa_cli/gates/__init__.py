"""Parts that the methods share. Each function appends gates to a `Circuit`."""
