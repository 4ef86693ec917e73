"""A type of problem that forgets an operation fails loudly."""

import numpy as np
import pytest

from qaa_cli.problems.base import Diagonal, Operator, Problem, State
from qaa_cli.problems.rows import Rows, Span

COMMON = ("bits", "norm", "describe", "to_json")
NEEDED = {
    Problem: ("acts_as",),
    Operator: ("apply", "column", "adjoint"),
    Diagonal: ("entries", "adjoint"),
    State: ("entries",),
}


@pytest.mark.parametrize(
    "base, forgotten", [(base, name) for base, names in NEEDED.items() for name in COMMON + names]
)
def test_a_forgotten_operation_is_named(base, forgotten):
    members = dict.fromkeys(COMMON + NEEDED[base], lambda self: None)
    assert isinstance(type("Whole", (base,), members)(), base)
    del members[forgotten]
    with pytest.raises(TypeError, match=forgotten):
        type("Forgetful", (base,), members)()


def test_the_rows_of_a_grid():
    rows = Rows((Span(2, 1, 3), Span(3, 0, 4)))
    expected = [x + 4 * y for y in range(5) for x in (1, 2, 3)]
    assert rows.indices().tolist() == [rows.nth(i) for i in range(rows.count)] == expected
    assert np.flatnonzero(rows.contains(np.arange(40))).tolist() == expected
    assert (rows.shape, rows.first, rows.last, rows.full) == ((3, 5), 1, 19, False)
