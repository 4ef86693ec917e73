"""Read OpenQASM 2 and 3. Whatever is not understood is refused, with its line number.

Qiskit's importer is slow, misreads some files silently and can be exhausted by tiny ones.
"""

from qaa_cli.qasm.reader.loader import loads

__all__ = ["loads"]
