"""Functions of a block, by the quantum singular value transformation.

- `sequence`: a polynomial of a block, from runs of it between rotations.
- `inverse`: the inverse of any operator's block.
- `apply`: a function of a Hermitian operator's block.
"""
