"""Every limit on the size of a job. Each is checked before the memory that it guards is taken."""

from qaa_cli.errors import NotApplicableError

# Problems
BITS = 2048  # -n; past this the weight of the lowest bit is no longer a double
FUNCTION_BITS = 128  # -n of polyeval
VALUE_BITS = 36  # -n with --values; more is lost in the rounding of the angles
SPARSE_BITS = 64  # of the index of a sparse vector
DEGREE = 32
PIECES = 256
TABLE_ROWS = 2**20  # values in a data file, a lookup or a multiplexed rotation
SAMPLED_ROWS = 2**25  # of a system whose right-hand side is an expression
AXES = 3  # of a grid
MATRIX_ROWS = 2**22  # of a band or other general matrix that is written out or factorised
MATRIX_ENTRIES = 2**25  # of the sparse form of a band
TABLE_MATRIX = 2**18  # rows of a matrix that `table` solves
DENSE_AXIS_BITS = 6  # qubits of an axis whose eigenvectors `dense` synthesises
DENSE_ROWS = 2**8  # of a matrix that `dense` synthesises from its singular values
TABLE_TERMS = 2**19  # rotations of a function's table
SPLINE_ENTRIES = 2**17  # of the table that `bernstein` reads
SPLINE_PIECES = 1024  # given pieces, or gaps between samples, that `bernstein` keeps apart
STATE_BOND = 256  # of the matrix product state that `mps` fits gates to
FITTED_CX = 20_000  # CX gates that `mps` fits
SPARSE_ENTRIES = 2048  # non-zero entries that `mps` loads one by one
ROUNDS = 10_000  # of amplitude amplification
QSVT_DEGREE = 20_000  # runs of a block in one polynomial of it
OPERAND_ROWS = 2**11  # of an operator whose spectrum is worked out from its whole matrix
EXPRESSION_LENGTH = 10_000

# Files
FILE_BYTES = 128 * 2**20
NESTING = 100  # parentheses, gate definitions, loops, JSON and composed blocks
QUBITS = 50_000
GATES = 2_200_000  # with definitions, loops and multi-controlled gates written out
FLAT_GATES = 5_000_000  # with Toffolis and controlled rotations written out as well
READER_STEPS = 20 * GATES  # to write those out, since even an empty body takes time
SIZING_STEPS = 400_000  # to find the size of uneven loops beforehand
ROUTED_GATES = 100_000
QISKIT_GATES = 50_000  # for Qiskit's importer to read, which takes minutes
ANGLES = 20_000  # different angles to synthesise in Clifford+T
DRAWN_GATES = 2_000  # in a picture of every gate
DRAWN_QUBITS = 128  # wires in a picture

# Simulation
SIMULATION_BYTES = 2 * 2**30
BOND = 128  # of a matrix product state
MPS_WORK = 3_000_000  # of one run, in steps on unentangled qubits
NOISY_QUBITS = 20  # in use on a device, for its noise model
VECTOR_WORK = 2**40  # amplitudes × gates, of one run
SPARSE_AMPLITUDES = 2**23
SPARSE_WORK = 2**33  # amplitudes × gates, of one run
INPUTS = 100_000  # to run one by one, or as a sample
ALL_AMPLITUDES = 2**22  # for `--inputs all` to run together
SAMPLED_BITS = 2**28  # shots × qubits
NOISY_WORK = 2**38  # shots × amplitudes × gates
SHOTS = 10_000_000


def check(what: str, value: float, limit: int, way_out: str = "") -> None:
    """Refuse `value` when it is past `limit`."""
    if value > limit:
        advice = f"; {way_out}" if way_out else ""
        raise NotApplicableError(
            f"{what} is {_show(value)}, and the limit is {_show(limit)}{advice}"
        )


def _show(value: float) -> str:
    if value < 1e15:
        return f"{value:,.0f}"
    return f"about 2^{value.bit_length() - 1}" if isinstance(value, int) else "over 1e15"
