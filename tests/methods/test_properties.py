"""Whatever is generated, in any method and dialect, reads back and meets its epsilon, or is
refused cleanly. The target is worked out here, and judged both by `reference` and by `simulate`."""

import numpy as np
import reference
from hypothesis import event, given, reject
from hypothesis import strategies as st

import qaa_cli as qaa
from qaa_cli.api.choices import DIALECTS, METHODS

dialects = st.sampled_from(list(DIALECTS))
epsilons = st.sampled_from([0.5, 3e-2, 1e-3, 1e-6, 1e-10])
magnitudes = st.sampled_from([1.0, 1.0, -1.0, 1e-7, -3e5])
numbers = st.integers(-300, 300).map(lambda value: value / 100)


def methods(job):
    return st.sampled_from(["auto", *METHODS[job]])


def generated(generator, dialect, *arguments, **options):
    """The block, as `reference` reads it from the text, and the promised epsilon."""
    try:
        text = qaa.to_qasm(generator(*arguments, **options), dialect=dialect)
    except qaa.QaaError as error:
        assert 10 < len(str(error)) < 700
        event("refused")
        return None, None
    verdict = qaa.simulate(text, inputs=4)
    assert verdict.passed or "resolves only" in verdict.reason, verdict
    try:
        return reference.block(text, most_work=3e6), reference.header_of(text)["epsilon"]
    except reference.TooMuchWorkError:
        reject()  # `simulate` has judged it, and another example takes its place


@given(st.integers(1, 6), st.booleans(), st.booleans(), methods("stateprep"), dialects)
def test_stateprep(n, signed, is_complex, method, dialect):
    n = (n + 1) // 2 if is_complex else n
    held, _ = generated(qaa.stateprep, dialect, n, signed=signed, complex=is_complex, method=method)
    part = (np.arange(2**n) - signed * 2**n * (np.arange(2**n) >> n - 1)) / 2 ** (n - signed)
    expected = (part + 1j * part[:, None]).ravel() if is_complex else part
    assert np.abs(held - np.diag(expected)).max() < 1e-11


@given(
    st.lists(numbers | st.builds(complex, numbers, numbers), min_size=1, max_size=9),
    magnitudes,
    st.integers(1, 6),
    methods("stateprep"),
    st.booleans(),
    dialects,
)
def test_values(values, magnitude, n, method, amplify, dialect):
    values = np.array(values) * magnitude
    amplify &= method in ("auto", "gradient")  # the others take too many rounds to be quick
    held, _ = generated(qaa.stateprep, dialect, n, values=values, method=method, amplify=amplify)
    if held is None:
        assert not values.any()
    else:
        padded = np.pad(values, (0, len(held) - len(values)))
        assert np.abs(held - padded).max() <= np.abs(values).max() / 2**n


@given(
    st.sampled_from([1, 2, 3, 3, 4, 5, 6, 7, 7, 8, 11, 15]),
    st.sampled_from([1, -1, 2, 1 + 1e-9, 40, 1e8]) | numbers,
    magnitudes,
    st.booleans(),
    methods("toeplitz"),
    epsilons,
    st.sampled_from(["inverse", "inverse", "reciprocal", "solve", "amplify"]),
    dialects,
)
def test_toeplitz(size, y, side, periodic, method, epsilon, job, dialect):
    b = np.cos(np.arange(size) ** 2.0)
    rows = np.arange(size) + (not periodic)
    if job == "amplify" and (size > 7 or method == "paper" or abs(y) < 1.5):
        job = "solve"  # or it would take too many rounds to be quick
    held, promised = generated(
        qaa.toeplitz,
        dialect,
        size=size,
        diagonal=-2 * y * side,
        off_diagonal=side,
        boundary="periodic" if periodic else "dirichlet",
        method=method,
        epsilon=epsilon,
        reciprocal=job == "reciprocal",
        rhs=b if job in ("solve", "amplify") else None,
        amplify=job == "amplify",
    )
    if held is None:
        return
    matrix = reference.tridiagonal(size, -2 * y * side, side, periodic)
    inverse = np.linalg.inv(matrix)
    unit = np.linalg.norm(inverse, 2)
    if job == "reciprocal":
        angles = np.pi * rows / (size / 2 if periodic else size + 1)
        inverse = np.diag(1 / (2 * side * (np.cos(angles) - y)))
    if held.ndim == 1:
        held[rows] -= inverse @ b
        error = np.linalg.norm(held) / np.linalg.norm(b)
    else:
        held[np.ix_(rows, rows)] -= inverse
        error = np.linalg.norm(held[:, rows], 2)
    assert promised <= epsilon * (1 + 1e-12)
    assert error / unit <= promised + 1e-15 * np.linalg.cond(matrix)  # NumPy's own rounding


FUNCTIONS = {
    "{a}": lambda x, a: a + 0 * x,
    "sin({a} * 5 * x)": lambda x, a: np.sin(a * 5 * x),
    "abs(x - {a})": lambda x, a: abs(x - a),
    "x^2 - (x > {a})": lambda x, a: x**2 - (x > a),
    "sqrt(abs(x + {a}))": lambda x, a: abs(x + a) ** 0.5,
    "100 + exp({a} * x)": lambda x, a: 100 + np.exp(a * x),
    "1/(x - {a})": lambda x, a: 1 / (x - a),
}


@given(
    st.integers(1, 7),
    st.sampled_from(list(FUNCTIONS)),
    numbers,
    magnitudes,
    numbers,
    st.sampled_from([1e-3, 1, 2.5]),
    methods("polyeval"),
    epsilons,
    st.booleans(),
    dialects,
)
def test_polyeval(n, form, a, magnitude, lower, width, method, epsilon, state, dialect):
    n = min(n, 4) if method == "paper" else n
    epsilon *= abs(magnitude)
    text, upper = f"{magnitude} * ({form.format(a=f'({a})')})", lower + width
    options = {"domain": (lower, upper), "method": method, "epsilon": epsilon, "state": state}
    held, promised = generated(qaa.polyeval, dialect, n, text, **options)
    if held is not None:
        values = magnitude * FUNCTIONS[form](lower + (upper - lower) * np.arange(2**n) / 2**n, a)
        assert np.abs(held - (values if state else np.diag(values))).max() <= promised <= epsilon
