"""Coins whose bias is a number in a register, and adders that add them up. No rotations.

A coin of bias t is the carry out of t plus a uniform random number. That number needs no register.
The carry out of a column equals the two bits that meet there if they agree, and is a fair coin if
they differ. So a column is one controlled Hadamard: 2 T gates, where a comparator takes 4.

Everything here belongs inside `compute`, since it leaves phases and garbage behind.
"""

from __future__ import annotations

from collections.abc import Sequence

from qaa_cli.circuit import Circuit, Gate, Qubits, inverse
from qaa_cli.gates.cascade import toss_if

# A bit that is the sum modulo 2 of some qubits, which are only read. With no qubits it is 0.
Parity = tuple[int, ...]


class Coins:
    """Builds sums of bits and coins.

    Args:
        circuit: The circuit to add to.
        lent: Flags that are still 0 and may hold carries until `clear_all_but` is called.
    """

    def __init__(self, circuit: Circuit, lent: Qubits = ()) -> None:
        self.circuit, self._lent = circuit, list(lent)
        self._logic: list[Gate] = []  # all gates but the tosses

    def add_uniform(
        self, fraction: Sequence[Parity], widths: Sequence[int], carry: Parity = ()
    ) -> list[int]:
        """Add uniform random fractions to `fraction`, and return the carries out of the top.

        Args:
            fraction: The bits of a number in [0, 1), lowest first.
            widths: How many bits each random fraction has, counted from the top.
            carry: A bit to add in the lowest column.

        Returns:
            Qubits of which as many are set as the whole part of the sum.
        """
        carries = [self.copy(carry)] if carry else []
        for column, bit in enumerate(fraction):
            fair_bits = sum(width >= len(fraction) - column for width in widths)
            carries = self._random_column(bit, carries, fair_bits)
        return carries

    def add_bits(self, number: Sequence[Parity], addends: Qubits) -> list[int]:
        """Qubits that hold `number` plus the count of `addends` that are set, modulo its size."""
        out, carries = [], list(addends)
        for column, total in enumerate(number):
            waiting, carries = carries, []
            if not total and waiting:
                total = (waiting.pop(),)
            while waiting:
                if column == len(number) - 1:
                    total = self._xor(total, waiting.pop())
                elif len(waiting) > 1:
                    total = self._full_adder(total, waiting.pop(), waiting.pop(), carries)
                else:
                    carries.append(self._and(self.on_one_qubit(total), waiting[0]))
                    total = self._xor(total, waiting.pop())
            out.append(self.on_one_qubit(total))
        return out

    def on_one_qubit(self, bit: Parity) -> int:
        return bit[0] if len(bit) == 1 else self.copy(bit)

    def copy(self, bit: Parity) -> int:
        return self._xor(bit, self._clean())[0]

    def clear_all_but(self, result: Qubits) -> list[int]:
        """Copy `result` out and undo the adders, but not the coins. The lent flags return to 0."""
        changed = {gate.qubits[-1] for gate in self._logic}
        copies = list(result)
        for i, qubit in enumerate(result):
            if qubit in changed:
                # Where the lent flags have failed, undoing the copy may not return it to 0.
                (copies[i],) = self.circuit.register("address", 1, "flag", "the chosen entry")
                self.circuit.add("cx", qubit, copies[i])
        self.circuit.extend(inverse(self._logic))
        return copies

    def _random_column(self, total: Parity, waiting: list[int], fair_bits: int) -> list[int]:
        """The carries out of a column that adds `total`, `waiting` and some fair bits."""
        carries: list[int] = []
        for _ in range((fair_bits - 1) // 2):
            # A full adder of `total` and two fair bits. If those agree, the carry is a fair coin.
            agree = self._fair()
            carries += self._xor(total, self._toss_if((agree,)))
            self._add("x", agree)
            total = self._xor(total, agree)
        waiting = [*waiting, self._fair()] if fair_bits % 2 == 0 else list(waiting)
        while len(waiting) > 1:
            total = self._full_adder(total, waiting.pop(), waiting.pop(), carries)
        # The last fair bit. Its adder's sum is not needed, so the bit itself need not exist.
        return [*carries, *self._xor(tuple(waiting), self._toss_if((*total, *waiting)))]

    def _full_adder(self, bit: Parity, a: int, b: int, carries: list[int]) -> Parity:
        """Append the carry to `carries` and return the sum. `a` and `b` are used up."""
        self._xor(bit, a)
        self._xor(bit, b)
        carries += self._xor(bit, self._and(a, b))
        return self._xor((a, *bit), b)

    def _and(self, a: int, b: int) -> int:
        # A lent flag is 0 only on the branch that succeeds, so it cannot be promised to be.
        name, target = "rccx" if self._lent else "and", self._clean()
        self._add(name, a, b, target)
        return target

    def _xor(self, bit: Parity, target: int) -> Parity:
        for qubit in bit:
            self._add("cx", qubit, target)
        return (target,)

    def _add(self, name: str, *qubits: int) -> None:
        self._logic.append(Gate(name, qubits))
        self.circuit.add(name, *qubits)

    def _clean(self) -> int:
        if self._lent:
            return self._lent.pop()
        return self.circuit.register("adder", 1, "work", "the carries of adding the coins up")[0]

    def _new_coin(self) -> int:
        return self.circuit.register("coin", 1, "flag", "random bits that interpolate the table")[0]

    def _fair(self) -> int:
        coin = self._new_coin()
        self.circuit.add("h", coin)
        return coin

    def _toss_if(self, bit: Parity) -> int:
        coin = self._new_coin()
        toss_if(self.circuit, bit, coin)
        return coin
