"""The names that options accept. Importing this is instant."""

from qaa_cli.methods import METHODS
from qaa_cli.options import DECLARED
from qaa_cli.problems.boundaries import BOUNDARIES
from qaa_cli.qasm.dialects import DIALECTS

__all__ = ["BOUNDARIES", "DECLARED", "DIALECTS", "METHODS"]
