"""What several commands share.

- Taking input: `options`, `axes` for one value an axis, `reading` for data files, and `help`.
- `generate` is what a generator does once its own options are read.
- Printing: `output` has the tables and the progress, for a generator's `summary` and `verdicts`.
"""
