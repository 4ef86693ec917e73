import math
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaa_cli import QaaError
from qaa_cli.fitting.functions import Expression

TOKENS = [*"x()+-*/^,<>.e1 9\n−", "**", "<=", "pi", "sin", "min", "gamma", "1e999", "_", "é", "٣"]


@pytest.mark.parametrize(
    "text, value",
    [
        ("-x^2", -9),
        ("2^-x", 1 / 8),
        ("2^x^2", 512),
        ("2**x - -1", 9),
        ("1/2*x", 1.5),
        ("x - 1 - 1", 1),
        ("min(x, 2, 1.5) + max(x, 4)", 5.5),
        ("(x > 3) + 2*(x >= 3) + 4*(x < 3.5)", 6),
        ("erf(x/3) * abs(-e)", math.erf(1) * math.e),
        ("SIN(π·x/6) − .5e0", 0.5),
        ("mod(x, 2) + sinc(0)", 2),
        ("Leaky-ReLU", 3),
        ("x +\n1", 4),
    ],
)
def test_values(text, value):
    assert Expression(text)(np.array([3.0])) == pytest.approx([value])


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "found the end"),
        ("2x", "write a product with *"),
        ("sin x", "expected '('"),
        ("(x", "expected ')'"),
        ("sigmoyd(x)", "did you mean sigmoid?"),
        ("pii * x", "did you mean pi?"),
        ("xx", "did you mean x?"),
        ("sinn(x)", "did you mean sin or "),
        ("t + 1", "the variable is x"),
        ("0 < x < 1", "(a < x) * (x < b)"),
        ("__import__('os').system('true')", "unknown name"),
        ("x */ 2", "found '/'"),
        ("(" * 200 + "x" + ")" * 200, "nesting"),
        ("-" * 5000 + "x", "nesting"),
        ("x+" * 6000 + "x", "length"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, message):
    with pytest.raises(QaaError, match=re.escape(message)):
        Expression(text)


def test_a_long_sum_needs_no_recursion():
    assert Expression("+".join(["x"] * 4000))(np.array([0.5])) == [2000]


@given(st.lists(st.sampled_from(TOKENS), max_size=12).map("".join))
def test_any_text_is_refused_or_reads_back_the_same(text):
    x = np.linspace(-2, 2, 5)
    with suppress(QaaError):
        function = Expression(text)
        assert function.text.isascii()
        assert np.array_equal(function(x), Expression(function.text)(x), equal_nan=True)
