"""The options that all generators share, each declared once.

The command's flags, and the keywords and docstrings of the Python functions, are made from this.
"""

from dataclasses import dataclass
from typing import Annotated, Any, TypedDict, get_args

from qaa_cli.methods.choice.objectives import OBJECTIVES


@dataclass(frozen=True)
class Option:
    """How an option is given and explained. `help` names other options by their flags."""

    kind: type
    help: str
    default: Any = None
    metavar: str | None = None
    choices: tuple[str, ...] = ()


class Options(TypedDict, total=False):
    method: Annotated[
        str,
        Option(str, "How to build the circuit. auto takes the cheapest.", "auto", "NAME"),
    ]
    minimize: Annotated[
        str | None,
        Option(
            str,
            "What to make least: CX gates, T gates or depth, each over the amplitude of success, "
            "or qubits. Without it the cost is CX, among methods that need few qubits.",
            choices=tuple(OBJECTIVES),
        ),
    ]
    max_qubits: Annotated[
        int | None,
        Option(int, "Use no more qubits than this, at the price of more gates.", metavar="Q"),
    ]
    input: Annotated[
        int | None,
        Option(int, "Run the operator on this basis state, which makes it a state.", metavar="K"),
    ]
    amplify: Annotated[
        bool,
        Option(
            bool,
            "Raise a state's success probability above 0.999, or that of a multiple of a unitary "
            "to 1.",
            False,
        ),
    ]
    min_success: Annotated[
        float | None,
        Option(
            float,
            "Amplify by a fixed-point sequence that needs only this lower bound on the success "
            "probability.",
            metavar="P",
        ),
    ]
    uncompute: Annotated[
        str | None,
        Option(
            str,
            "How ANDs are undone: by Toffolis, or by measurements midway, which take no T gates. "
            "A new circuit is unitary by default.",
            choices=("unitary", "measure"),
        ),
    ]
    device: Annotated[
        str | None,
        Option(
            str,
            "Route for one of IBM's offline models, such as fez. A generator then chooses by "
            "two-qubit gates after routing.",
            metavar="NAME",
        ),
    ]


DECLARED: dict[str, Option] = {
    name: get_args(hint)[1] for name, hint in Options.__annotations__.items()
}
