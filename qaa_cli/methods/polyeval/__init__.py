"""Methods that put a function of a register on its amplitude.

- `bit_sums`: an exponential or a short polynomial, from the bits of its variable.
- `complex_parts`: a complex function of x, built around the circuit of a real one.
- `fourier`: a function by cosine series: one for the whole grid, or finer and finer ones towards a
  root.
- `general_table`: a complex function, or one of several variables, as multiplexed rotations on one
  flag.
- `low_rank`: a function of several variables, with one series or table on each axis.
- `paper`: the paper's Fig. 5: a polynomial on each piece, added up power by power (Eqs. 8 to 12).
- `parts`: a product or a sum of several variables, from the blocks of its parts.
- `scaffold`: the start and the end that every circuit for a function has.
- `series`: the circuit for one short cosine series on each piece.
- `table`: a function as one multiplexed rotation.
"""
