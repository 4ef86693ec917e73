"""Every limit on the size of a job. Each is checked before the memory that it guards is taken."""

from qaa_cli.errors import NotApplicableError

# Problems
BITS = 2048  # -n; past this the weight of the lowest bit is no longer a double
DEGREE = 32
PIECES = 256
TABLE_ROWS = 2**20  # values in a data file, a lookup or a multiplexed rotation
EXPRESSION_LENGTH = 10_000

# Files
FILE_BYTES = 128 * 2**20
NESTING = 100  # parentheses, gate definitions, loops, JSON and composed blocks
QUBITS = 50_000
GATES = 2_000_000  # with definitions, loops and multi-controlled gates written out

# Simulation
SIMULATION_BYTES = 2 * 2**30
SHOTS = 10_000_000


def check(what: str, value: float, limit: int, way_out: str = "") -> None:
    """Refuse `value` when it is past `limit`."""
    if value > limit:
        shown = f"{value:,.0f}" if value < 1e15 else "over 1e15"
        advice = f"; {way_out}" if way_out else ""
        raise NotApplicableError(f"{what} is {shown}, and the limit is {limit:,}{advice}")
