"""The registry of methods. It names modules as text, so that importing it is instant.

- `amplify`: amplitude amplification of a state's block.
- `bernstein`: the paper's Fig. 5 in a basis of positive weights, exactly in Clifford+T.
- `choice`: choosing the cheapest circuit for a job.
- `matrices`: methods for a function of a tridiagonal Toeplitz matrix or of a grid, and for its
  eigenvalues.
- `mps`: states with no ancilla and no failure, built from the structure in their numbers.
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


class Reduction(NamedTuple):
    """A way to build one problem's circuit around a simpler problem's.

    `function` is `reduce(problem, request)`, and returns a `Reduced`, or None if it does not
    apply. Every method of the simpler problem then serves this one too.
    """

    problem: str
    function: str


# `auto` goes through a job's entries in this order, and skips what cannot beat the best circuit so
# far. So the usual winner comes first.
REGISTRY: dict[str, tuple[Method | Reduction, ...]] = {
    "stateprep": (
        Method("gradient", "stateprep:StatePrep", "stateprep.gradient:candidates"),
        Method("cascade", "stateprep:StatePrep", "stateprep.cascade:candidates", wide=True),
        # For x/2^n, "bernstein" is another name of "cascade".
        Method("bernstein", "stateprep:StatePrep", "stateprep.cascade:candidates", wide=True),
        Method("table", "stateprep:StatePrep", "stateprep.table:candidates"),
        Method("paper", "stateprep:StatePrep", "stateprep.paper:figure_3"),
        Method("paper-basic", "stateprep:StatePrep", "stateprep.paper:figure_2"),
        Method("paper-unary", "stateprep:StatePrep", "stateprep.paper:figure_7"),
        Method("mps", "base:State", "mps.method:first_candidates"),
        Method("table", "stateprep:Values", "states.direct:of_values"),
        Method("bernstein", "stateprep:Values", "bernstein.blocks:of_values", wide=True),
        Reduction("stateprep:Values", "states.black_box:through_lookup"),
        Method("table", "sparse:SparseValues", "states.sparse:candidates"),
        Reduction("sparse:SparseValues", "states.sparse:through_dense"),
        Reduction("functions.density:Density", "states.density:through_roots"),
        Method("mps", "base:State", "mps.method:last_candidates"),
        Reduction("stateprep:Oracle", "states.black_box:through_oracle"),
    ),
    "toeplitz": (
        Method("dense", "matrices:OperatorOfMatrix", "matrices.eigenbasis.dense:for_short_axes"),
        Method("kernel", "matrices:OperatorOfMatrix", "matrices.green.kernel:candidates"),
        Method("green", "matrices:OperatorOfMatrix", "matrices.green.method:candidates"),
        Method("green", "matrices:OperatorOfMatrix", "matrices.green.method:by_kernel", alias=True),
        Method("poisson", "matrices:OperatorOfMatrix", "matrices.eigenbasis.poisson:candidates"),
        Method("separable", "matrices:OperatorOfMatrix", "matrices.separable:candidates"),
        Method("stencil", "matrices:OperatorOfMatrix", "matrices.shifts.stencil:candidates"),
        Method("table", "matrices:OperatorOfMatrix", "matrices.table:candidates"),
        Method("dense", "matrices:OperatorOfMatrix", "matrices.eigenbasis.dense:for_longer_axes"),
        Method("paper", "matrices:OperatorOfMatrix", "matrices.eigenbasis.paper:candidates"),
        Reduction("matrices:Solve", "matrices.solve:through_inverse"),
    ),
    "polyeval": (
        Method(
            "bernstein", "functions.polyeval:PolyEval", "bernstein.blocks:of_function", wide=True
        ),
        Method(
            "bernstein",
            "functions.polyeval:FunctionDiagonal",
            "bernstein.blocks:of_function",
            wide=True,
        ),
        Method("fourier", "functions.polyeval:PolyEval", "polyeval.fourier:candidates"),
        Method("table", "functions.polyeval:PolyEval", "polyeval.table:candidates"),
        Method("paper", "functions.polyeval:PolyEval", "polyeval.paper:candidates"),
        Reduction(
            "functions.polyeval:FunctionDiagonal", "polyeval.complex_parts:through_real_factor"
        ),
        Reduction(
            "functions.polyeval:FunctionDiagonal", "polyeval.complex_parts:through_two_parts"
        ),
        Method("table", "functions.polyeval:FunctionDiagonal", "polyeval.general_table:candidates"),
        Method("mps", "base:State", "mps.method:first_candidates"),
        Reduction("functions.density:Density", "states.density:through_roots"),
        Reduction("functions.polyeval:PolyEvalState", "states.every_point:through_operator"),
        Method("table", "functions.polyeval:PolyEvalState", "states.direct:of_function"),
        Method("mps", "base:State", "mps.method:last_candidates"),
    ),
}

METHODS = {
    job: tuple(dict.fromkeys(entry.name for entry in entries if isinstance(entry, Method)))
    for job, entries in REGISTRY.items()
}
