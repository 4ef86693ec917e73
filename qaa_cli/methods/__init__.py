"""The registry of methods. It names modules as text, so that importing it is instant."""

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
        Method("bernstein", "stateprep:StatePrep", "bernstein.number:candidates", wide=True),
        Method("table", "stateprep:StatePrep", "stateprep.table:candidates"),
        Method("paper", "stateprep:StatePrep", "stateprep.paper:figure_3"),
        Method("paper-basic", "stateprep:StatePrep", "stateprep.paper:figure_2"),
        Method("paper-unary", "stateprep:StatePrep", "stateprep.paper:figure_7"),
        Method("mps", "base:State", "mps.method:first_candidates"),
        Method("table", "stateprep:Values", "direct:of_values"),
        Method("bernstein", "stateprep:Values", "bernstein.blocks:of_values", wide=True),
        Reduction("stateprep:Values", "black_box:through_lookup"),
        Method("table", "sparse:SparseValues", "sparse:candidates"),
        Reduction("sparse:SparseValues", "sparse:through_dense"),
        Reduction("density:Density", "density:through_roots"),
        Method("mps", "base:State", "mps.method:last_candidates"),
        Reduction("stateprep:Oracle", "black_box:through_oracle"),
    ),
    "toeplitz": (
        Method("dense", "matrices:OperatorOfMatrix", "toeplitz.dense:for_short_axes"),
        Method("kernel", "matrices:OperatorOfMatrix", "toeplitz.kernel:candidates"),
        Method("green", "matrices:OperatorOfMatrix", "toeplitz.green:candidates"),
        Method("poisson", "matrices:OperatorOfMatrix", "toeplitz.poisson:candidates"),
        Method("separable", "matrices:OperatorOfMatrix", "toeplitz.separable:candidates"),
        Method("stencil", "matrices:OperatorOfMatrix", "toeplitz.stencil:candidates"),
        Method("table", "matrices:OperatorOfMatrix", "toeplitz.table:candidates"),
        Method("dense", "matrices:OperatorOfMatrix", "toeplitz.dense:for_longer_axes"),
        Method("paper", "matrices:OperatorOfMatrix", "toeplitz.paper:candidates"),
        Reduction("matrices:Solve", "solve:through_inverse"),
    ),
    "polyeval": (
        Method("bernstein", "polyeval:PolyEval", "bernstein.blocks:of_function", wide=True),
        Method("bernstein", "polyeval:FunctionDiagonal", "bernstein.blocks:of_function", wide=True),
        Method("fourier", "polyeval:PolyEval", "polyeval.fourier:candidates"),
        Method("table", "polyeval:PolyEval", "polyeval.table:candidates"),
        Method("paper", "polyeval:PolyEval", "polyeval.paper:candidates"),
        Reduction("polyeval:FunctionDiagonal", "polyeval.complex_parts:through_real_factor"),
        Reduction("polyeval:FunctionDiagonal", "polyeval.complex_parts:through_two_parts"),
        Method("table", "polyeval:FunctionDiagonal", "polyeval.general_table:candidates"),
        Method("mps", "base:State", "mps.method:first_candidates"),
        Reduction("density:Density", "density:through_roots"),
        Reduction("polyeval:PolyEvalState", "every_point:through_operator"),
        Method("table", "polyeval:PolyEvalState", "direct:of_function"),
        Method("mps", "base:State", "mps.method:last_candidates"),
    ),
}

METHODS = {
    job: tuple(dict.fromkeys(entry.name for entry in entries if isinstance(entry, Method)))
    for job, entries in REGISTRY.items()
}
