"""Read OpenQASM 2 and 3. Whatever is not understood is refused, with its line number.

Qiskit's importer is slow, misreads some files silently and can be exhausted by tiny ones.

- `definitions`: the gates that a file can call: the standard ones, and over them its own.
- `expansion`: gates as a file can call them: what writing one out would cost, and writing it out.
- `expressions`: angles and indices.
- `interpreter`: run statements: first only to learn their size, and then to write out their gates.
- `library`: the standard gates of stdgates.inc, qelib1.inc, hqslib1.inc and Braket, in our
  primitives.
- `loader`: a whole file: read and size every statement, write out the large ones, and join the
  pieces.
- `parser`: the grammar of statements, which is the union of versions 2 and 3.
- `plain`: the fast path, for runs of plain statements like `ry(0.5) flag[0];`.
- `scope`: what names stand for: constants, registers and aliases.
- `syntax`: statements as they are written, before any name is looked up.
- `toffolis`: recognise a Toffoli or Fredkin gate by its matrix, whatever a file calls it.
- `tokens`: tokens and comments, scanned on demand so that plain gate lines can bypass them.
"""

from qaa_cli.qasm.reader.loader import loads

__all__ = ["loads"]
