"""Targets that are made of other targets.

- `base`: what targets made of other targets share.
- `products`: products of operators, and operators applied to a state.
- `sums`: weighted sums of targets.
- `tensor_products`: tensor products of targets.
"""
