"""Read OpenQASM 2 and 3. Whatever is not understood is refused, with its line number.

Qiskit's importer is slow, misreads some files silently and can be exhausted by tiny ones.

`loader` takes a file through these steps. Simple gate lines skip them, by the fast path in `plain`.

1. `tokens` scans the text. `parser` and `expressions` turn it into the statements of `syntax`.
2. `scope` looks up numbers and registers. `definitions` looks up gates, the file's own or those
   of `library`.
3. `interpreter` runs each statement twice, first to learn its size and then to write out its
   gates. `expansion` does both for one call of a gate.
"""

from qaa_cli.qasm.reader.loader import loads

__all__ = ["loads"]
