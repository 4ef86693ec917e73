"""`toeplitz --diagonals`, from the command line to the matrix in the file."""

from pathlib import Path

import numpy as np
import pytest
import reference
from scipy.linalg import circulant, toeplitz
from scipy.sparse import diags
from shell import ok, qaa

import qaa_cli

X = np.arange(1, 5) / 5
DRIFT = diags([-1.3, 2, -0.7], [-1, 0, 1], (4, 4)).toarray()


@pytest.fixture(autouse=True)
def _files(_in_a_scratch_folder):
    Path("taps.csv").write_text("3\n0.5+1j\n-0.25\n")
    Path("ring.csv").write_text("3\n1j\n0.5\n-1j\n")
    Path("ragged.csv").write_text("1,2\n3\n4,5,6\n")


def band(entries, offsets):
    return diags(entries, offsets, (4, 4), dtype=complex).toarray()


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("-n 2 --diagonals -1.3,2,-0.7", DRIFT),
        ("-n 2 --diagonals=-i,2+3j,7 --offsets -2,0,9", band([-1j, 2 + 3j], [-2, 0])),
        (
            "-n 2 --diagonals '-1/h, max(x,min(h,1),0.5), x'",
            band([-5, X.clip(0.5), X[:3]], [-1, 0, 1]),
        ),
        ("-n 2 --diagonals x+h --offsets 1 --boundary periodic", np.roll(np.diag(X * 1.25), 1, 1)),
        ("-n 2 --diagonals-file taps.csv", band([3, 0.5 + 1j, -0.25], [-1, 0, 1])),
        ("-n 2 --diagonals-file taps.csv --offsets -2", band([3, 0.5 + 1j, -0.25], [-2, -1, 0])),
        ("--diagonals-file taps.csv --symmetric", toeplitz([3, 0.5 + 1j, -0.25])),
        ("--diagonals-file ring.csv --symmetric --boundary periodic", circulant([3, 1j, 0.5, -1j])),
        (
            "-n 2,1 --diagonals -1.3,2,-0.7 --diagonals 'max(x,y/2)' --offsets -1,0,1 --offsets -1",
            np.kron(np.eye(2), DRIFT) + np.kron(np.eye(2, k=-1), np.diag(X.clip(1 / 3))),
        ),
    ],
)
def test_the_file_holds_the_matrix(arguments, expected):
    text = ok(f"toeplitz {arguments} --apply x --verify").out
    held = reference.block(text)[: len(expected), : len(expected)]
    assert np.linalg.norm(held - expected, 2) <= 1e-6 * np.linalg.norm(expected, 2)


@pytest.mark.parametrize(
    ("new", "old"),
    [
        ("-n 9 --diagonals -1,4,-1", "-n 9 -y 2 --first-row 0"),
        ("-n 7 --diagonals 4,-1 --symmetric --boundary neumann", "-n 7 -y 2 --boundary neumann"),
        ("-n 2,2 --diagonals -1,2,-1", "-n 2,2 -y 1 --first-row 0"),
    ],
)
def test_a_symmetric_tridiagonal_band_gets_the_circuit_of_its_kind(new, old):
    headers = [reference.header_of(ok(f"toeplitz {line}").out) for line in (new, old)]
    assert len({(str(each["problem"]), each["method"], each["scale"]) for each in headers}) == 1


def test_the_pseudo_inverse_of_an_invertible_band_is_its_inverse():
    band = {"n": 4, "diagonals": "-1.3,2,-0.7"}
    assert qaa_cli.toeplitz(**band, pseudo_inverse=True).problem == qaa_cli.toeplitz(**band).problem


@pytest.mark.parametrize("job", ["1,5,2 --apply 'exp(x)'", "1,x,5,1,2 --apply 'exp(x)'"])
def test_a_refusal_gives_the_way_out(job):
    result = qaa(f"toeplitz -n 9 --diagonals {job}")
    assert result.status == 2
    assert "polynomial" in result.err.splitlines()[-1]
    assert "\\n" not in result.err


@pytest.mark.slow
def test_an_inverse_that_fades_takes_any_size():
    text = ok("toeplitz -n 56 --diagonals -0.3j,3,-0.2").out
    assert qaa_cli.simulate(text, inputs=6).passed
    assert "fades" in qaa("toeplitz -n 56 --diagonals -1.3,2,-0.7").err


def test_python_takes_arrays_paths_and_wall_values():
    listed = qaa_cli.toeplitz(2, diagonals=[X[:3], 2, X[1:]], apply="x")
    held = reference.block(qaa_cli.to_qasm(listed))
    np.testing.assert_allclose(held, band([X[:3], 2, X[1:]], [-1, 0, 1]), atol=1e-5)
    from_file = qaa_cli.toeplitz(2, diagonals_file=Path("taps.csv"))
    assert from_file.problem == qaa_cli.toeplitz(2, diagonals="3,0.5+1j,-0.25").problem
    walls = qaa_cli.toeplitz(2, diagonals=[-1.3, 2, "-x"], wall_values=(1, 2))
    a = band([-1.3, 2, -X[:3]], [-1, 0, 1])
    expected = np.linalg.solve(a, [1.3, 0, 0, 2 * X[3]])
    np.testing.assert_allclose(reference.block(qaa_cli.to_qasm(walls)).ravel(), expected, atol=1e-5)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--diagonals 1,2", "no middle one"),
        ("--diagonals 1,2,3 --offsets 0", "1 number for 3 diagonals"),
        ("--diagonals 1,2 --offsets 1,1", "twice"),
        ("--diagonals 1,2 --offsets 0,0.5", "whole number"),
        ("--diagonals 1,,2", "empty entry"),
        ("--diagonals 1,y,2", "uses y"),
        ("--diagonals 1,1/0,2", "finite"),
        ("--diagonals '1,log(x-0.5),2'", "finite"),
        ("--diagonals 1 --offsets 1", "singular"),
        ("--diagonals 1,3,2 --boundary neumann", "dirichlet or periodic"),
        ("--diagonals 1,3,2 --first-row 1", "from 0"),
        ("--diagonals 1,3,2 -y 2", "drop -y"),
        ("--diagonals 1,3,2 --reciprocal", "--reciprocal"),
        ("--diagonals 1,3,2 --diagonals 1,3,2", "given 2 times"),
        ("--diagonals 1 --diagonals 2", "given 2 times"),
        ("--diagonals 1j,2 --symmetric", "must be real"),
        ("--diagonals 3,1,0,2 --symmetric --boundary periodic", "conjugate of entry"),
        ("--diagonals 1,1,5,1,1 --wall-values 1 2", "three diagonals"),
        ("--diagonals-file ragged.csv", "ragged.csv"),
        ("-y 2 --offsets 1", "go with --diagonals"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    result = qaa(f"toeplitz -n 2 {arguments}")
    assert result.status == 2
    assert words in result.err
