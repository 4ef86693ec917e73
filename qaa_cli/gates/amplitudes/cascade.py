"""Weights 1/2, 1/4, 1/8, … from controlled Hadamards, and a number read with them.

A cascade is a chain of flag qubits, called links. Each link is a fair coin if the link before it
is set, and is 0 otherwise. So exactly j links are set with probability 2^-(j + 1). Give each such
outcome a sign and undo the chain: what is left on the links' 0 state is the mean of the signs.

While the first link is 0 the whole chain is 0, and nothing that acts on it has any effect. Those
gates are therefore marked as conjugating, which makes a controlled block cheap.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise

from qaa_cli.circuit import Circuit, Qubits


def toss_if(circuit: Circuit, controls: Iterable[int], coin: int) -> None:
    """Make `coin`, which is 0, a fair coin if an odd number of `controls` are set. 2 T gates.

    Call it inside `compute`: it leaves a phase i on the coin's 1 state.
    """
    circuit.add("h", coin)
    circuit.add("t", coin)
    for control in controls:
        circuit.add("cx", control, coin)
    circuit.add("tdg", coin)
    circuit.add("h", coin)


def new_links(circuit: Circuit, count: int) -> list[int]:
    return circuit.register("link", count, "flag", "a chain that gives each bit its weight")


@contextmanager
def cascade(circuit: Circuit, links: Qubits, root: int | None = None) -> Iterator[None]:
    """Prepare the chain, and undo it when the `with` ends. A `root` must be set to start it."""
    if root is None:
        circuit.add("h", links[0])
    with circuit.compute() as chain:
        for link, following in pairwise(links if root is None else [root, *links]):
            toss_if(circuit, [link], following)
    yield
    circuit.uncompute(chain)
    if root is None:
        circuit.add("h", links[0])


def multiply_by_number(
    circuit: Circuit,
    register: Qubits,
    *,
    signed: bool,
    root: int | None = None,
    links: Qubits | None = None,
) -> None:
    """Multiply the amplitude by x/2^n, or by x/2^(n-1) in two's complement if `signed`.

    It is exact. Without a root it takes 4n T gates and 4n - 1 CX, and 4 fewer of each if signed.

    Args:
        circuit: The circuit to add to.
        register: The n qubits that hold x, lowest bit first.
        signed: Whether x is in two's complement.
        root: If given, the amplitude changes only where this qubit is set.
        links: Flags to use: n if `signed`, and else n + 1. By default, new ones. With n and
            no sign, the two lowest bits both count 1, out of 2^(n-1).
    """
    fraction = list(reversed(register[:-1] if signed else register))
    links = links or new_links(circuit, len(fraction) + 1)
    # The outcome with no link set has the sign of x. That with j links set is positive if the j-th
    # bit of the fraction is set, and that with all links set is negative. A link's phase is the
    # change of sign from the outcome before it to the outcome after it.
    if signed and root is None:
        circuit.add("z", register[-1])
    with cascade(circuit, links, root), circuit.compute():
        circuit.add("z", links[0])
        if signed:
            circuit.each("cz", links[:1] if root is None else [root, links[0]], register[-1])
        for j, bit in enumerate(fraction, 1):
            # The last two outcomes cancel if the lowest bit is set, so their signs can be swapped.
            circuit.each("cz", links[j - 1 : j + 1] if j < len(fraction) else links[-1:], bit)
