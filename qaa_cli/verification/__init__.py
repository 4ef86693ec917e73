"""Running a file's own gates on Aer, and judging the result against the classical target."""
