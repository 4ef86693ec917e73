"""The last factor of a pseudo-inverse, which depends on how many axes are not in their null mode.

The exponentials are largest on the weakest eigenvalue λ that is not 0, and would be larger still
on 0. So each axis's factor is e^(-t·(height - λ)), but 1 on its null mode. Their product then has
e^(t·λ) once for each axis that is not in its null mode, where once in all is wanted. This factor
takes the others away, and is 0 on the null space. It reads one scratch qubit for each axis, and is
ours.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np

from qaa_cli.circuit import Circuit, Qubits, inverse
from qaa_cli.gates.amplitudes.states import geometric
from qaa_cli.gates.arithmetic.adders import all_ones
from qaa_cli.gates.tables.multiplexer import Floats, terms_above
from qaa_cli.methods.matrices.separable.tables import Tables
from qaa_cli.methods.matrices.separable.terms import Ladder


def append_null_factor(
    circuit: Circuit, axes: Sequence[tuple[Ladder, Qubits]], penalties: Floats, selectors: Qubits
) -> None:
    """Multiply term k by penalties[k]^(m - 1) where m axes are not in their null mode, or by 0."""
    others = np.array([len(axes) - nulls.bit_count() for nulls in range(2 ** len(axes))])
    values = np.where(others > 0, penalties[:, None] ** np.maximum(others - 1, 0), 0)
    angles = [terms_above(np.arccos(row), 0.0) for row in values]
    tables = Tables(lambda *_: _null_modes(circuit, axes), angles, values, np.ones(len(angles)))
    tables.append(circuit, (), selectors)


@contextmanager
def _null_modes(circuit: Circuit, axes: Sequence[tuple[Ladder, Qubits]]) -> Iterator[Qubits]:
    """Hold for each axis whether it is in its null mode, which is constant or alternates."""
    circuit.note("Find the axes that are in their null mode")
    with circuit.compute() as to_ones:
        for ladder, rows in axes:
            uniform = Circuit()
            geometric(uniform, rows, ladder.axis.size)
            if ladder.from_middle:
                uniform.add("z", rows[0])
            circuit.extend(inverse(uniform.gates))
            circuit.each("x", rows)
    with ExitStack() as stack:
        yield [stack.enter_context(all_ones(circuit, rows)) for _, rows in axes]
    circuit.uncompute(to_ones)
