"""Matrix product states in NumPy, for loading states and for simulating circuits.

- `chain`: compressing an MPS, and editing it in place a few neighbouring tensors at a time.
- `cross`: an MPS of a vector that is too long to write out, from a few of its entries.
- `entries`: the amplitudes of a wide MPS: all of them in parts, or a search for the largest.
- `mps`: a matrix product state (MPS) in NumPy, and the ways to read it.
"""
