"""Python arguments are read as they were meant, or refused."""

import inspect

import numpy as np
import pytest
import reference
from scipy import sparse

import qaa_cli as qaa
from qaa_cli.methods.choice.options import DECLARED

TAKERS = {
    "values": lambda given: qaa.stateprep(values=given),
    "rhs": lambda given: qaa.toeplitz(y=2, rhs=given),
    "coeffs": lambda given: qaa.polyeval(2, coeffs=given),
    "pieces": lambda given: qaa.polyeval(2, pieces=given),
    "a piece": lambda given: qaa.polyeval(2, pieces=[given]),
    "samples": lambda given: qaa.polyeval(2, samples=given),
    "the samples' y": lambda given: qaa.polyeval(2, samples=([0, 1, 2], given)),
    "domain": lambda given: qaa.polyeval(2, "x", domain=given),
}


def held(block):
    return reference.block(qaa.to_qasm(block))


class Series:
    """As much of a pandas series as matters here: values, and an index of labels."""

    def __init__(self, values, index):
        self.values, self.index = values, np.array(index)

    def __array__(self, dtype=None, copy=None):
        return np.array(self.values, dtype)


def test_a_mapping_gives_index_to_value():
    assert np.allclose(held(qaa.stateprep(values={0: 0.6, 7: 0.8})), [0.6, 0, 0, 0, 0, 0, 0, 0.8])
    diagonal = held(qaa.polyeval(2, coeffs={2: 16, 0: -1})).diagonal()
    assert np.allclose(diagonal, [-1, 0, 3, 8], atol=1e-6)


@pytest.mark.parametrize("taker", TAKERS)
@pytest.mark.parametrize(
    "given",
    [
        {1, 2, 3},
        {1: 0, 2: 0, 3: 0}.keys(),
        b"\x01\x02\x03",
        np.ma.masked_array([1.0, 2.0, 3.0], [False, True, False]),
        {0.5: 1, 1.5: 2},
        ["1", "2", "3"],
        3,
    ],
    ids=lambda given: type(given).__name__,
)
def test_what_has_no_plain_order_or_values_is_refused(taker, given):
    with pytest.raises(qaa.QaaError):
        TAKERS[taker](given)


@pytest.mark.parametrize("given", [np.poly1d([1, 2, 3]), np.polynomial.Chebyshev([1, 2, 3])])
def test_numpys_polynomials_are_no_list_of_coefficients(given):
    with pytest.raises(qaa.QaaError, match="as the function"):
        qaa.polyeval(2, coeffs=given)
    diagonal = held(qaa.polyeval(2, given)).diagonal()
    assert np.allclose(diagonal, given(np.arange(4) / 4), atol=1e-6)


@pytest.mark.parametrize(
    "given",
    [
        np.array([[3], [0], [-4]]),
        np.array([[3, 0, -4]]),
        np.ma.masked_array([3, 0, -4]),
        sparse.csr_array([[3], [0], [-4]]),
        Series([3, 0, -4], [1949, 1950, 1951]),
        Series([3, 0, -4], ["c", "a", "b"]),
        {"c": 3, "a": 0, "b": -4}.values(),
        range(3, 0, -1),
    ],
    ids=lambda given: type(given).__name__,
)
def test_every_plain_vector_is_taken(given):
    expected = [3, 2, 1, 0] if isinstance(given, range) else [3, 0, -4, 0]
    assert np.allclose(held(qaa.stateprep(values=given)), expected)


def test_an_index_with_gaps_is_a_question():
    with pytest.raises(qaa.QaaError, match="to_dict"):
        qaa.stateprep(values=Series([1, 2, 3], [1, 2, 4]))


def test_numpys_integers_are_integers():
    n, k = np.int64(70), np.uint8(5)
    assert qaa.to_qasm(qaa.stateprep(n, input=k)) == qaa.to_qasm(qaa.stateprep(70, input=5))
    ours, plain = qaa.cosine(n, period=k) ** np.int32(2), qaa.cosine(70, period=5) ** 2
    assert qaa.to_qasm(ours + qaa.identity(n)) == qaa.to_qasm(plain + qaa.identity(70))


@pytest.mark.parametrize(
    "options",
    [
        {"method": "Table"},
        {"minimize": "T"},
        {"amplify": "no"},
        {"signed": "no"},
        {"input": 1.5},
        {"max_qubits": 0},
        {"min_success": 1j},
    ],
    ids=repr,
)
def test_every_option_is_checked(options):
    with pytest.raises(qaa.QaaError, match=next(iter(options))):
        qaa.stateprep(2, **options)


def test_a_message_names_keywords_and_leaves_the_users_text_alone():
    with pytest.raises(qaa.QaaError, match="`max_qubits` is 3") as caught:
        qaa.stateprep(3, max_qubits=3)
    assert "--" not in str(caught.value)
    with pytest.raises(qaa.QaaError, match="'x --foo'"):
        qaa.polyeval(3, "x --foo")


@pytest.mark.parametrize("generator", [qaa.stateprep, qaa.toeplitz, qaa.polyeval])
def test_help_shows_every_option(generator):
    parameters = inspect.signature(generator).parameters
    assert set(DECLARED) < set(parameters)
    assert all(each.kind is not each.VAR_KEYWORD for each in parameters.values())
