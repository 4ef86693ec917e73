"""The registry of methods. It names modules as text, so that importing it is instant.

- `amplify`: amplitude amplification of a state's block.
- `bernstein`: the paper's Fig. 5 in a basis of positive weights, exactly in Clifford+T.
- `choice`: choosing the cheapest circuit for a job.
- `inner_sum`: a function of a sum of terms in one variable each, through a register.
- `matrices`: methods for a function of a matrix, and for its eigenvalues.
- `mps`: states with no ancilla and no failure, built from the structure in their numbers.
- `oblivious`: amplification of a multiple of a unitary, on every input at once.
- `polyeval`: methods that put a function of a register on its amplitude.
- `stateprep`: methods that put the number in a register on its amplitude.
- `states`: tables for states, and the ways to build a state around a simpler problem.
- `tabulate`: a diagonal as one multiplexed rotation, with as few terms as the error allows.
"""

from typing import NamedTuple


class Method(NamedTuple):
    """A way to build circuits for one type of problem.

    `function` is `candidates(problem, request)`. It yields a block for each variant that may be
    the cheapest, or raises `NotApplicableError` with the reason why it has none.
    """

    name: str
    problem: str  # "module:Class" under `problems`
    function: str  # "module:function" under `methods`
    wide: bool = False  # it takes so many qubits that `auto` tries it only under --minimize
    alias: bool = False  # `auto` tries the same circuits under another name, so it skips this one
    last_resort: bool = False  # `auto` tries it only if no method before it takes the problem


class Reduction(NamedTuple):
    """A way to build one problem's circuit around a simpler problem's.

    `function` is `reduce(problem, request)`, and returns a `Reduced`, or None if it does not
    apply. Every method of the simpler problem then serves this one too.
    """

    problem: str
    function: str


# The types of problem.
_NUMBER = "stateprep:StatePrep"  # x/2^n
_VALUES = "stateprep:Values"
_ORACLE = "stateprep:Oracle"
_SPARSE = "sparse:SparseValues"
_STATE = "base:State"  # any state
_DENSITY = "functions.density:Density"
_MATRIX = "matrices:OperatorOfMatrix"  # a function of a matrix, or its eigenvalues
_SOLVE = "matrices:Solve"
_WALLS = "matrices:BetweenWalls"
_REAL = "functions.polyeval:PolyEval"  # a real function of one variable
_GENERAL = "functions.polyeval:FunctionDiagonal"  # a complex function, or one of several variables
_SAMPLED = "functions.polyeval:PolyEvalState"  # a function as a state

# `auto` goes through a job's entries in this order, and skips what cannot beat the best circuit so
# far. So the usual winner comes first.
REGISTRY: dict[str, tuple[Method | Reduction, ...]] = {
    "stateprep": (
        Method("gradient", _NUMBER, "stateprep.gradient:candidates"),
        Method("cascade", _NUMBER, "stateprep.cascade:candidates", wide=True),
        # For x/2^n, "bernstein" is another name of "cascade".
        Method("bernstein", _NUMBER, "stateprep.cascade:candidates", wide=True, alias=True),
        Method("table", _NUMBER, "stateprep.table:candidates"),
        Method("paper", _NUMBER, "stateprep.paper:figure_3"),
        Method("paper-basic", _NUMBER, "stateprep.paper:figure_2"),
        Method("paper-unary", _NUMBER, "stateprep.paper:figure_7"),
        Method("mps", _STATE, "mps.method:first_candidates"),
        Method("bernstein", _VALUES, "bernstein.states:of_values", wide=True),
        Method("table", _VALUES, "states.direct:of_values"),
        Method("bernstein", _VALUES, "bernstein.blocks:of_values", wide=True),
        Reduction(_VALUES, "states.black_box:through_lookup"),
        Method("table", _SPARSE, "states.sparse:candidates"),
        Reduction(_SPARSE, "states.sparse:through_dense"),
        Reduction(_DENSITY, "states.density:through_roots"),
        Method("bernstein", _WALLS, "matrices.walls:as_function", wide=True),
        Method("mps", _STATE, "mps.method:last_candidates"),
        Reduction(_ORACLE, "states.black_box:through_oracle"),
    ),
    "toeplitz": (
        Method("dense", _MATRIX, "matrices.eigenbasis.dense:for_short_axes"),
        Method("kernel", _MATRIX, "matrices.green.kernel:candidates"),
        Method("gohberg", _MATRIX, "matrices.gohberg.method:candidates"),
        Method("green", _MATRIX, "matrices.green.method:candidates"),
        Method("green", _MATRIX, "matrices.green.method:by_kernel", alias=True),
        Method("bernstein", _MATRIX, "matrices.splines:candidates", wide=True),
        Method("poisson", _MATRIX, "matrices.eigenbasis.poisson:candidates"),
        Method("separable", _MATRIX, "matrices.separable:candidates"),
        Method("stencil", _MATRIX, "matrices.shifts.stencil:candidates"),
        Method("band", _MATRIX, "matrices.band.polynomial:by_factors"),
        Method("band", _MATRIX, "matrices.band.convolution:by_kernel"),
        Method("band", _MATRIX, "matrices.band.polynomial:multiplied_out"),
        Method("symbol", _MATRIX, "matrices.band.convolution:by_symbol"),
        Method("sparse", _MATRIX, "matrices.band.sparse:candidates"),
        Method("table", _MATRIX, "matrices.table:candidates"),
        Method("dense", _MATRIX, "matrices.eigenbasis.dense:for_longer_axes"),
        Method("paper", _MATRIX, "matrices.eigenbasis.paper:candidates"),
        Method("qsvt", _MATRIX, "matrices.preconditioned:candidates"),
        Method("qsvt", _MATRIX, "matrices.qsvt:candidates", last_resort=True),
        Reduction(_SOLVE, "matrices.solve:through_inverse"),
        Reduction(_WALLS, "matrices.walls:through_steady_state"),
        Reduction(_WALLS, "matrices.walls:through_end_rows"),
    ),
    "polyeval": (
        Method("parts", _GENERAL, "polyeval.parts:candidates"),
        Method("parts", _STATE, "polyeval.parts:candidates"),
        Method("bernstein", _REAL, "bernstein.blocks:of_function", wide=True),
        Method("bernstein", _GENERAL, "bernstein.blocks:of_function", wide=True),
        Method("fourier", _GENERAL, "polyeval.series:of_phase"),
        Method("fourier", _REAL, "polyeval.fourier:candidates"),
        Method("table", _REAL, "polyeval.table:candidates"),
        Method("paper", _REAL, "polyeval.paper:candidates"),
        Reduction(_GENERAL, "polyeval.complex_parts:through_real_factor"),
        Reduction(_GENERAL, "polyeval.complex_parts:through_two_parts"),
        Method("lowrank", _GENERAL, "polyeval.low_rank:candidates"),
        Method("inner-sum", _GENERAL, "inner_sum.method:candidates"),
        Method("table", _GENERAL, "polyeval.general_table:candidates"),
        Method("mps", _STATE, "mps.method:first_candidates"),
        Reduction(_DENSITY, "states.density:through_roots"),
        Method("bernstein", _SAMPLED, "bernstein.states:of_function", wide=True),
        Reduction(_SAMPLED, "states.every_point:through_operator"),
        Method("table", _SAMPLED, "states.direct:of_function"),
        Method("mps", _STATE, "mps.method:last_candidates"),
    ),
}

METHODS = {
    job: tuple(dict.fromkeys(entry.name for entry in entries if isinstance(entry, Method)))
    for job, entries in REGISTRY.items()
}
