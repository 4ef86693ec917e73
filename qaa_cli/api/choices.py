"""The names that options accept. Importing this is instant."""

from qaa_cli.costs.physical import QUBIT_MODELS
from qaa_cli.methods import METHODS
from qaa_cli.methods.choice.options import DECLARED
from qaa_cli.problems.boundaries import BOUNDARIES
from qaa_cli.qasm.dialects import DIALECTS

# Synthesis errors would add up over thousands of Grover steps, so Clifford+T is not among these.
ESTIMATE_DIALECTS = tuple(name for name in DIALECTS if name != "clifford-t")

__all__ = ["BOUNDARIES", "DECLARED", "DIALECTS", "ESTIMATE_DIALECTS", "METHODS", "QUBIT_MODELS"]
