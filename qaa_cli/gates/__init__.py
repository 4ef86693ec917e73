"""Parts that the methods share. Each function appends gates to a `Circuit`.

- `amplitudes`: gates that make or change amplitudes.
- `arithmetic`: reversible arithmetic on registers.
- `fourier`: Fourier transforms, and the phases that go between them.
- `tables`: gates that depend on an address: lookups, multiplexers and selectors.
"""
