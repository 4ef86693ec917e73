"""Arithmetic on circuit files."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from qaa_cli.api import arguments
from qaa_cli.api.functions import apply, inverse
from qaa_cli.api.sources import Source, document_of
from qaa_cli.block import Block, formula, tensor
from qaa_cli.block.basis_input import on_basis_state
from qaa_cli.block.from_file import to_block
from qaa_cli.block.sharing import Sharing, sharing
from qaa_cli.errors import QaaError
from qaa_cli.gates.fourier.gradient import with_one_gradient
from qaa_cli.methods import amplify as amplification
from qaa_cli.methods.choice.objectives import Objective, objective_named
from qaa_cli.methods.choice.options import DECLARED
from qaa_cli.methods.choice.request import TooWideError, each_variant


def read(source: Source) -> Block:
    """Read a circuit file that qaa wrote, as a block.

    The block has the file's own gates, and takes its target, scale and epsilon from the header.
    Nothing is verified here; `simulate` does that.

    Args:
        source: A file's path, or OpenQASM text, in any dialect. A block is returned as it is.

    Returns:
        The block, which adds and multiplies like any other.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.write(qaa.stateprep(2), "x.qasm", dialect="qasm2")
        >>> (qaa.read("x.qasm") + 1).to_matrix().diagonal().real.round(6)
        array([1.  , 1.25, 1.5 , 1.75])
    """
    return source if isinstance(source, Block) else to_block(document_of(source))


def combine(
    expression: str,
    operands: Mapping[str, Source] | None = None,
    *,
    epsilon: float | None = None,
    condition: float | None = None,
    input: int | None = None,
    amplify: bool = False,
    min_success: float | None = None,
    minimize: str | None = None,
    max_qubits: int | None = None,
    uncompute: str | None = None,
    device: str | None = None,
    **named: Source,
) -> Block:
    """Work out an expression in named circuits, such as "A**2 @ b".

    The expression may hold `+ - * / @ **`, numbers, `pi`, `e`, `i`, `adjoint(A)`,
    `tensor(A, B, …)`, `inverse(A)` and `apply("exp(-2*i*x)", H)`.
    It is parsed, and never run as Python.

    Args:
        expression: The expression.
        operands: For each name in it, a block, OpenQASM text or a file's path.
        epsilon: The error of each `inverse` and `apply`, over the norm of its result.
        condition: A bound on the condition number for each `inverse` that cannot work it out.
        input: Run the result on this basis state, which makes it a state.
        amplify: Raise the success probability of the result, as `amplify` does.
        min_success: Amplify by a fixed-point sequence that needs only this lower bound.
        minimize: What to make least, by sharing ancillas between the factors of products:
            "cx", "t", "depth" or "qubits". With "t", the factors may also share a phase gradient.
        max_qubits: Share ancillas between the factors of products, to use no more than this.
        uncompute: How the block's file undoes ANDs: "unitary" or "measure".
        device: Route the block's file for this one of IBM's offline models.
        **named: More operands, as keywords.

    Returns:
        The block of the result.

    Example:
        >>> import qaa_cli as qaa
        >>> x, b = qaa.stateprep(2), qaa.stateprep(values=[16, 16, 16, 16])
        >>> qaa.combine("(X**2 + 1) @ b", X=x, b=b).to_matrix().real.round(6)
        array([16., 17., 20., 25.])
    """
    if not isinstance(expression, str):
        raise QaaError(f"the expression must be text, not a {type(expression).__name__}")
    blocks = {name: read(source) for name, source in {**(operands or {}), **named}.items()}
    choices = DECLARED["uncompute"].choices
    uncompute = arguments.choice(uncompute or "unitary", choices, "--uncompute choice")

    given = {"epsilon": epsilon, "condition": condition}
    unused = {name for name, value in given.items() if value is not None}

    def with_options(function: Callable[..., Block], *names: str) -> Callable[..., Block]:
        def call(*operands: object) -> Block:
            unused.difference_update(names)
            return function(*operands, **{name: given[name] for name in names})

        return call

    functions: dict[str, Callable[..., Block]] = {
        "adjoint": Block.adjoint,
        "tensor": tensor,
        "inverse": with_options(inverse, "epsilon", "condition"),
        "apply": with_options(apply, "epsilon"),
    }

    def build() -> Block:
        block = formula.evaluate(expression, blocks, functions)
        if unused:
            flags = " and ".join(f"--{name}" for name in sorted(unused))
            raise QaaError(f"nothing in the expression takes {flags}; see inverse and apply")
        block = replace(block, uncompute=uncompute, device=device)
        if input is not None:
            block = on_basis_state(block, arguments.count(input, "--input", least=0))
        least = None if min_success is None else arguments.real(min_success, "--min-success")
        if least is None and not arguments.switch(amplify, "--amplify"):
            return block
        for_t = minimize == "t" if minimize else amplification.is_for_t(block)
        return amplification.amplify_for(block, least, for_t=for_t, max_qubits=most)

    if minimize is not None:
        minimize = arguments.choice(minimize, DECLARED["minimize"].choices, "--minimize choice")
    most = math.inf if max_qubits is None else arguments.count(max_qubits, "--max-qubits", least=1)
    if minimize is None and max_qubits is None:
        return build()
    return _best_sharing(build, objective_named(minimize), most)


def _best_sharing(build: Callable[[], Block], objective: Objective, max_qubits: float) -> Block:
    """The cheapest block that fits, among the ways for products to share their ancillas."""
    builders = [sharing(level)(build) for level in Sharing]
    built = list(each_variant(*builders, refusal=QaaError))  # A wide one may be past a limit.
    fitting = [block for block in built if block.file_qubits <= max_qubits]
    if not fitting:
        raise TooWideError(min(block.file_qubits for block in built), max_qubits)

    def rank(block: Block) -> tuple[float, float]:
        price = objective.weigh(block.cost, block.synthesis_error)
        width = block.file_qubits
        return (width, price) if objective.narrowest_first else (price, width)

    best = min(fitting, key=rank)
    if objective.counts_synthesis:
        shared = with_one_gradient(best.circuit, measures_ands=best.uncompute == "measure")
        if shared and shared.width <= max_qubits:
            return min(best, replace(best, circuit=shared), key=rank)
    return best
