"""Approximating rotations in the gates h, s, sdg, t, tdg, x, y, z, cx and cz.

- `budget`: sharing an error among rotations so that they take few T gates in all.
- `clifford_t`: a whole circuit in Clifford+T, within a given error and with its global phase.
- `diagonal`: approximating Rz, which takes about 3·log₂(1/ε) T gates.
- `folding`: a circuit as exact gates, phases and tilts, with the phases on equal values folded.
- `magnitude`: approximating Ry up to an Rz on either side, for a third of the T gates.
- `ring`: the ring Z[ω] with ω = e^(iπ/4).
- `runs`: writing gates out, and merging the one-qubit gates that follow each other.
- `tilts`: choosing which Ry gates to approximate only up to an Rz on either side.
- `words`: sequences of one-qubit Clifford+T gates, and the unitaries that they make.
"""
