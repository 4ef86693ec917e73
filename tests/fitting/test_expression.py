import math
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from qaa_cli import QaaError
from qaa_cli.errors import QaaWarning
from qaa_cli.functions.base import Expression

TOKENS = [*"x()+-*/^,<>.e1 9\n−", "**", "<=", "pi", "sin", "min", "gamma", "1e999", "_", "é", "٣"]
TOKENS += ["y", "i", "j", "where(", " and ", "not ", "==", "np.", "%"]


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
        ("where(x == 3, 1, 2) + where(x != 3, 10, 20)", 21),
        ("x > 1 and not x > 2 or x == 4", 0),
        ("x < 0 and log(-x) > 0 or (x > 1) & (x % 2)", 1),
        ("(x + i)*(1 - 2j) + 1.5e1i", 5 + 10j),
        ("abs(x + 4j) + real(conj(x*i)*i) + imag(i) + angle(i)", 9 + math.pi / 2),
        ("np.maximum(math.pi, numpy.sqrt(x))", math.pi),
        ("normal(x, 1, 2)", stats.norm(1, 2).pdf(3)),
        ("lognormal(x, 1, 2) + lognormal(-x, 1, 2)", stats.lognorm(2, scale=math.e).pdf(3)),
        ("sech(x) + sech(-1000*x)", 1 / math.cosh(3)),
        ("ndtr(x/3) + ndtri(x/4)", stats.norm.cdf(1) + stats.norm.ppf(0.75)),
        ("i0(x) - 2*i1(x)", special.iv(0, 3) - 2 * special.iv(1, 3)),
        ("j0(x) - 2*j1(x)", special.jv(0, 3) - 2 * special.jv(1, 3)),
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
        ("where(x, 1)", "where takes 3 arguments, not 2"),
        ("1 if x > 0 else 2", "where(c, a, b)"),
        ("where(x = 0, 1, 2)", "compare with =="),
        ("exp(j*x)", "the imaginary unit is i or 1j"),
        ("floor(i*x)", "'floor' takes only real numbers"),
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


def test_numpys_sinc_is_not_mistaken_for_ours_in_silence():
    with pytest.warns(QaaWarning, match=re.escape("write sinc(pi*x)")):
        Expression("np.sinc(x)")


def test_a_long_sum_needs_no_recursion():
    assert Expression("+".join(["x"] * 4000))(np.array([0.5])) == [2000]


@given(st.lists(st.sampled_from(TOKENS), max_size=12).map("".join))
def test_any_text_is_refused_or_reads_back_the_same(text):
    x = np.linspace(-2, 2, 5)
    with suppress(QaaError):
        function = Expression(text)
        assert function.text.isascii()
        assert np.array_equal(function(x, x), Expression(function.text)(x, x), equal_nan=True)
