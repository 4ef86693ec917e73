"""OpenQASM text, to and from the gate list.

In memory, a `program` is a file's gates and its `header` is the JSON that says what they promise.
A `document` is both. The layer above makes one from a block, and a block from one.

- Reading: `reader` is our own, and `qiskit_reader` a second opinion.
- Rewriting: `portable` flattens to six gates, `clifford_t` synthesises the rotations, and
  `measuring` undoes ANDs by measurement.
- Counting: `t_gates` has the one T estimate and the one T count.
- Writing: `writer` gives the text in one of the `dialects`, with a `legend` for people.
"""
