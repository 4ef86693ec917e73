"""Running gates: on Aer's state vector and matrix product state, or on a sparse vector."""
