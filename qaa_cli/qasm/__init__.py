"""OpenQASM text: the header, the writer and its dialects, and the reader.

- `clifford_t`: a document in Clifford+T, with a header whose epsilon covers the synthesis.
- `dialects`: the forms of OpenQASM that we write.
- `document`: a circuit file in memory, with what its header says.
- `header`: the JSON object in a file's `// qaa: ` lines, which says what the circuit claims to do.
- `legend`: the comments that tell a person what a file does.
- `measuring`: undoing an AND by a measurement, which takes no T gate (Gidney, arXiv:1709.06648).
- `portable`: the flat form that every vendor reads alike: h, x, rx, ry, rz and cx, with exact
  phase.
- `program`: what the reader makes of an OpenQASM file.
- `qiskit_reader`: a file's gates as Qiskit reads them, in case our writer and our reader share a
  mistake.
- `reader`: read OpenQASM 2 and 3.
- `t_gates`: the one T estimate and the one T count.
- `writer`: a document as OpenQASM text.
"""
