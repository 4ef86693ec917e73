"""A table's entry on the amplitude, with no register for the entry and no rotation.

An entry is the mean of the signs that a cascade's outcomes get, and those signs are phases on the
links. Each phase is a Boolean function of the address. Written as a polynomial modulo 2, the table
has one word for each product of address bits, and that product applies its word by CZ gates. A
product is one AND away from a shorter one, so a table takes about one Toffoli an entry.

The flags are `link`, for the cascades, and `part`, for complex entries. The work register `root`
says which cascade runs. The construction is ours.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.gates.amplitudes.cascade import cascade, new_links
from qaa_cli.gates.amplitudes.coins import and_into

Words = NDArray[np.int64]


class SignedTable(NamedTuple):
    """The entries for the inputs on which `control` is set, or for all inputs if it is None."""

    control: int | None
    addresses: NDArray[np.int64]  # those that can occur; the others get whatever is cheapest
    # One row for each address: the real part, and any imaginary part, from -2^(links - 1) to
    # 2^(links - 1). Two signs s and t may follow, for 3/4 of that plus e^(iπ/4)·(s + it)/4.
    entries: Words


class TableShape(NamedTuple):
    """How the lowest address bits are used, in this order. Each use takes qubits to save gates."""

    # These choose one of 2^split cascades, so that one product applies that many words.
    split: int = 0
    # All products of these are kept. A longer product then turns into the next by one Toffoli, and
    # need not be undone first. That saves nothing where undoing an AND is a measurement.
    kept: int = 0


def multiply_by_entry(
    circuit: Circuit,
    address: Qubits,
    tables: Sequence[SignedTable],
    *,
    links: int,
    shape: TableShape,
    root: int | None = None,
) -> None:
    """Multiply the amplitude by entry/2^(links - 1), and by 1/2 if entries are complex.

    Args:
        circuit: The circuit to add to.
        address: The qubits that hold the address, lowest bit first.
        tables: The tables. On each input, exactly one of their controls must be set.
        links: The length of each cascade.
        shape: How the address bits are used.
        root: If given, the amplitude changes only where this qubit is set.
    """
    is_complex = tables[0].entries.shape[1] >= 2
    part = circuit.register("part", int(is_complex), "flag", "picks the real or imaginary part")
    circuit.each("h", part)
    circuit.each("s", part)
    selectors = [*part, *address[: shape.split]]
    start = len(circuit.gates)
    turned: list[int] = []
    if tables[0].entries.shape[1] == 4:
        root, rare = _three_to_one(circuit)
        turned = _one_hot(circuit, selectors, rare)
    roots = _one_hot(circuit, selectors, root)
    choosing = circuit.gates[start:]
    if turned:  # One of these is set at most, so a single T gate on their sum turns them all.
        summing = [Gate("cx", (qubit, turned[0]), conjugating=True) for qubit in turned[1:]]
        circuit.extend([*summing, Gate("t", (turned[0],)), *summing])

    chains = [new_links(circuit, links) for _ in roots]
    with ExitStack() as cascades:
        for own_root, chain in zip(roots, chains, strict=True):
            # A root that is always set need not control the first link.
            cascades.enter_context(cascade(circuit, chain, own_root if selectors else root))
        targets = np.array([[*chain[::-1], own] for own, chain in zip(roots, chains, strict=True)])
        if turned:
            targets = np.column_stack([targets, turned])
        walk = _Walk(circuit, address[shape.split :], targets, shape.kept)
        with circuit.compute():
            walk.apply([(t.control, _words(t, len(address), shape.split, links)) for t in tables])
    circuit.uncompute(choosing)
    circuit.each("h", part)


def multiply_by_complex_entry(
    circuit: Circuit, address: Qubits, tables: Sequence[SignedTable], *, links: int, split: int
) -> None:
    """Multiply the amplitude by entry/2^(links - 1) and by 1/√2, where `multiply_by_entry` has 1/2.

    Each outcome of one cascade gets both signs, as the phase (s + it)/√2. That is e^(iπ/4)·s, and
    a further -i where the two differ. Whether they do is worked out on qubits, from all the
    products of address bits at once. So it takes more qubits, and about as many ANDs.
    """

    def new() -> int:
        return circuit.register("product", 1, "work", "products of address bits and of links")[0]

    terms: list[tuple[int, Words]] = []
    with circuit.compute() as choosing:
        roots = _one_hot(circuit, address[:split], None)
        circuit.add("x", one := new())
        for table in tables:
            products = {0: one if table.control is None else table.control}
            words = _words(table, len(address), split, links)
            for mask in map(int, np.flatnonzero(words.any(axis=1))):
                for length in range(1, mask.bit_length() + 1):
                    if (low := mask % 2**length) not in products:
                        factors = products[low - 2 ** (length - 1)], address[split + length - 1]
                        products[low] = new()
                        circuit.add("and", *factors, products[low])
                terms.append((products[mask], words[mask]))
    chains = [new_links(circuit, links) for _ in roots]
    with ExitStack() as cascades:
        for root, chain in zip(roots, chains, strict=True):
            cascades.enter_context(cascade(circuit, chain, root if split else None))
        targets = np.array([[*chain[::-1], own] for own, chain in zip(roots, chains, strict=True)])
        with circuit.compute() as comparing:
            differ = new()
            for (row, place), target in np.ndenumerate(targets):
                column = [(qubit, word[2 * row :] >> place & 1) for qubit, word in terms]
                if parity := tuple(qubit for qubit, bits in column if bits[0] != bits[1]):
                    and_into(circuit, int(target), parity, both := new())
                    circuit.add("cx", both, differ)
        circuit.add("sdg", differ)
        circuit.uncompute(comparing)
        for qubit, word in terms:
            is_negative = word[::2, None] >> np.arange(links + 1) & 1 == 1
            circuit.each("cz", targets[is_negative].tolist(), qubit)
    circuit.uncompute(choosing)
    circuit.phase += np.pi / 4


def _three_to_one(circuit: Circuit) -> tuple[int, int]:
    """Two qubits of which just one is set, the second with probability 1/4."""
    coins = circuit.register("turn", 2, "flag", "both set for the part at 45 degrees")
    usual, rare = circuit.register("root", 2, "work", "starts one of the chains")
    circuit.each("h", coins)
    circuit.add("x", usual)
    with circuit.compute():
        circuit.add("and", *coins, rare)
        circuit.add("cx", rare, usual)
    return usual, rare


def _one_hot(circuit: Circuit, selectors: Qubits, root: int | None) -> list[int]:
    """A qubit for each value of `selectors`, set when they hold it and the root is set."""

    def new(count: int) -> list[int]:
        return circuit.register("root", count, "work", "starts one of the chains")

    if root is None:
        roots = new(2 if selectors else 1)
        circuit.add("x", roots[0])
        if selectors:
            circuit.add("cx", selectors[0], roots[1])
            circuit.add("cx", roots[1], roots[0], conjugating=True)
        selectors = selectors[1:]
    else:
        roots = [root]
    with circuit.compute():
        for selector in selectors:
            halves = new(len(roots))
            for whole, half in zip(roots, halves, strict=True):
                circuit.add("and", whole, selector, half)
                circuit.add("cx", half, whole)
            roots += halves
    return roots


def _words(table: SignedTable, address_bits: int, split: int, links: int) -> Words:
    """For each product of the address bits above `split`, a word of phases for each cascade."""
    # The outcomes with a negative sign have weights that add up to this, in units of 2^-links. The
    # last outcome has weight 1, and is negative only when all the others are.
    negative = 2 ** (links - 1) - table.entries[:, :2]
    signs = np.minimum(2 * negative, 2 ** (links + 1) - 1)
    phases = np.zeros((2**address_bits, signs.shape[1]), np.int64)
    phases[table.addresses] = signs ^ (signs >> 1)
    if table.entries.shape[1] == 4:
        phases[table.addresses] += (table.entries[:, 2:] < 0) * 2 ** (links + 1)
    occurs = np.zeros(2 ** (address_bits - split), bool)
    occurs[table.addresses >> split] = True
    return interpolate_mod_2(phases.reshape(len(occurs), -1), occurs)


def interpolate_mod_2(values: Words, known: NDArray[np.bool_]) -> Words:
    """A polynomial modulo 2 through the `known` values, with no more terms than there are of those.

    Write it as p + top·q, where `top` is the highest bit. Only the addresses that are known with
    both values of that bit constrain q, and p makes up for q on the rest.
    """
    if not known.any():
        return np.zeros_like(values)
    if known.all():
        return moebius(values)
    (low, high), (low_known, high_known) = np.split(values, 2), np.split(known, 2)
    q = interpolate_mod_2(low ^ high, low_known & high_known)
    rest = np.where(low_known[:, None], low, high ^ moebius(q))
    return np.concatenate([interpolate_mod_2(rest, low_known | high_known), q])


def moebius(values: Words) -> Words:
    """A polynomial's coefficients from its values modulo 2, or its values from its coefficients."""
    out = values.copy()
    for bit in range(len(values).bit_length() - 1):
        pairs = out.reshape(-1, 2, 2**bit * values.shape[1])
        pairs[:, 1] ^= pairs[:, 0]
    return out


class _Walk:
    """Visits each product of address bits that has a word, and applies the word to `targets`."""

    def __init__(self, circuit: Circuit, address: Qubits, targets: Words, kept: int) -> None:
        self.circuit, self.address, self.targets, self.kept = circuit, address, targets, kept
        self.products = {1 << i: qubit for i, qubit in enumerate(address[:kept])}

    def apply(self, polynomials: Sequence[tuple[int | None, Words]]) -> None:
        circuit = self.circuit
        longer = [mask for mask in range(2**self.kept) if mask.bit_count() > 1]
        with circuit.scratch(len(longer)) as spare:
            with circuit.compute() as keeping:
                for mask, qubit in zip(longer, spare, strict=True):
                    lowest = mask & -mask
                    circuit.add("and", self.products[mask - lowest], self.products[lowest], qubit)
                    self.products[mask] = qubit
            for control, words in polynomials:
                self._visit(control, words)
            circuit.uncompute(keeping)

    def _visit(self, control: int | None, words: Words) -> None:
        """Apply a polynomial in the low address bits, times `control`."""
        self._phases(control, words[0])
        self._visit_kept(control, words[: 2**self.kept])
        for bit in range(self.kept, len(words).bit_length() - 1):
            with_bit = words[2**bit : 2 ** (bit + 1)]
            if not with_bit.any():
                continue
            if control is None:
                self._visit(self.address[bit], with_bit)
                continue
            with self.circuit.scratch(1) as (product,):
                self.circuit.add("and", control, self.address[bit], product)
                self._visit(product, with_bit)
                self.circuit.add("unand", control, self.address[bit], product)

    def _visit_kept(self, control: int | None, words: Words) -> None:
        masks = [mask for mask in range(1, len(words)) if words[mask].any()]
        factors = [self.products[mask] for mask in masks]
        if control is None or not masks:
            for factor, word in zip(factors, words[masks], strict=True):
                self._phases(factor, word)
            return
        # One qubit adds up the products in turn, and each running sum applies the difference of two
        # words. That qubit is never set without `control`, so the Toffolis' phases all cancel.
        differences = words[masks]
        differences[:-1] ^= words[masks[1:]]
        circuit = self.circuit
        with circuit.scratch(2) as (running, total):
            for i, (factor, word) in enumerate(zip(factors, differences, strict=True)):
                circuit.add("rccx" if i else "and", factor, control, running)
                self._phases(running, word)
            summing = [Gate("cx", (factor, total)) for factor in factors]
            circuit.extend([*summing, Gate("unand", (total, control, running)), *summing])

    def _phases(self, control: int | None, word: Words) -> None:
        places = np.arange(self.targets.shape[1])
        chosen = ((word[:, None] >> places) & 1).astype(bool)
        if control is None:
            self.circuit.each("z", self.targets[chosen].tolist())
        else:
            self.circuit.each("cz", self.targets[chosen].tolist(), control)


def table_shapes(address_bits: int) -> Iterator[TableShape]:
    for split in range(address_bits // 2 + 1):
        # Keeping one bit is the same as keeping none.
        most_kept = min((address_bits - split) // 2 + 1, address_bits - split)
        for kept in (0, *range(2, most_kept + 1)):
            yield TableShape(split, kept)
