"""Gates that depend on an address: lookups, multiplexers and selectors.

- `bit_products`: products of a register's bits, for polynomials modulo 2.
- `lookup`: unary iteration, and a table lookup (QROM), which stands in for the paper's QRAM.
- `multiplexer`: rotations whose angle depends on what some controls read, and their Walsh terms.
- `one_hot`: a one-hot register that selects a term, and rotations that depend on the term.
- `phase_lookup`: a tabulated phase with one rotation for each of its bits.
- `select`: a register that selects one of several terms, and a control qubit for each term in turn.
- `signed_table`: a table's entry on the amplitude, with no register for the entry and no rotation.
"""
