"""Fourier transforms, and the phases that go between them.

- `gradient`: the QFT with no rotation of its own, by additions into one phase-gradient register.
- `parity_phases`: a phase that is a quadratic polynomial of the number in a register.
- `phases`: phases that depend on pairs of qubits, one from each of two registers.
- `qft`: the quantum Fourier transform.
- `transforms`: the fast transforms to the eigenvectors of a tridiagonal Toeplitz matrix, by name.
- `windowed`: a Fourier transform for a ring of any length, by way of a longer one of 2^k points.
"""
