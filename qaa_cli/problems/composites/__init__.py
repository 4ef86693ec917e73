"""Targets that are made of other targets.

- `applied`: a function of any Hermitian operator.
- `base`: what targets made of other targets share.
- `inverses`: the inverse of any operator.
- `products`: products of operators, and operators applied to a state.
- `spectra`: any operator's rows, matrix and spectrum.
- `sums`: weighted sums of targets.
- `tensor_products`: tensor products of targets.
"""
