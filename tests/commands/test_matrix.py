"""`qaa matrix` on the files that people save."""

from pathlib import Path

import numpy as np
import pytest
import reference
from scipy import io, sparse
from shell import qaa

A = np.array([[4.0, 1.5, 0], [-2, 3, 1], [0.5, 0, 2]])
BANNER = "%%MatrixMarket matrix coordinate"


def held(line):
    result = qaa(f"matrix {line} -o out.qasm")
    assert result.status == 0, result.err
    return reference.block(Path("out.qasm").read_text())


def assert_holds(line, matrix):
    found = held(line)
    np.testing.assert_allclose(found, np.pad(matrix, (0, len(found) - len(matrix))), atol=1e-5)


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        ("4,1.5,0\n-2,3,1\n0.5,0,2\n", A),
        ("4;1,5;0\n-2;3;1\n0,5;0;2\n", A),
        ("[[4, 1.5, 0], [-2, 3, 1], [0.5, 0, 2]]", A),
        (",0,1,2\n0,4.0,1.5,0.0\n1,-2.0,3.0,1.0\n2,0.5,0.0,2.0\n", A),
        (",a,b,c\na,4,1.5,0\nb,-2,3,1\nc,0.5,0,2\n", A),
        (",0.5,1.0,1.5\n0.5,4,1.5,0\n1.0,-2,3,1\n1.5,0.5,0,2\n", A),
        ("0,1,2\n4.0,1.5,0.0\n-2.0,3.0,1.0\n0.5,0.0,2.0\n", A),
        ("0,1,2\n4,1,0\n-2,3,1\n", [[0, 1, 2], [4, 1, 0], [-2, 3, 1]]),
        ("0,1\n1,0\n", [[0, 1], [1, 0]]),
        ("1,2\n3,4\n", [[1, 2], [3, 4]]),
        ("(1+2j) (0+0j)\n(3+0j) (-0-1j)\n", [[1 + 2j, 0], [3, -1j]]),
        (f"{BANNER} real symmetric\n2 2 2\n1 1 1\n2 1 3\n", [[1, 3], [3, 0]]),
        (f"{BANNER} integer skew-symmetric\n2 2 1\n2 1 3\n", [[0, -3], [3, 0]]),
        (f"{BANNER} complex hermitian\n2 2 2\n1 1 1 0\n2 1 3 1\n", [[1, 3 - 1j], [3 + 1j, 0]]),
        (f"{BANNER} pattern general\n2 2 3\n1 1\n1 2\n2 2\n", [[1, 1], [0, 1]]),
        ("%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n", [[1, 3], [2, 4]]),
    ],
)
def test_text_files(text, matrix):
    Path("a.txt").write_text(text)
    assert_holds("a.txt", matrix)


@pytest.mark.parametrize("text", ["1,2\n3\n", "4,1\n2,3\n5\n"])
def test_ragged_rows_are_not_a_column_with_decimal_commas(text):
    Path("a.txt").write_text(text)
    assert qaa("matrix a.txt -o out.qasm").status == 2
    assert held("a.txt --decimal comma")[0, 0] == pytest.approx(float(text[:3].replace(",", ".")))


@pytest.mark.slow
def test_array_files():
    np.save("a.npy", A)
    sparse.save_npz("a.npz", sparse.csc_array(A))
    io.savemat("a.mat", {"A": sparse.csc_array(A), "b": [1.0, 2, 3]})
    for line in ("a.npy", "a.npz", "a.mat --variable A"):
        assert_holds(line, A)
    solution = held("a.mat --variable A --rhs a.mat --column b").ravel()
    np.testing.assert_allclose(solution[:3], np.linalg.solve(A, [1, 2, 3]), atol=1e-5)


def test_the_summary_the_comparison_and_the_sweep():
    np.savetxt("a.txt", A)
    np.savetxt("b.txt", [1, 2, 3])
    report = qaa("matrix a.txt --rhs b.txt --verify --compare --json -o x.qasm").json
    assert report["passed"]
    assert "structure: dense" in report["details"]
    assert (report["data_file"]["count"], report["rhs_file"]["count"]) == (9, 3)
    assert "dense" in [each["method"] for each in report["methods"]]
    rows = qaa("sweep --epsilon 1e-3,1e-6 --method dense --json -- matrix a.txt").json["rows"]
    assert [row["epsilon"] for row in rows] == [1e-3, 1e-6]


@pytest.mark.slow
@pytest.mark.parametrize(("size", "cx_for_padding"), [(2**17, 0), (10**5, 67)])
def test_a_long_band_is_never_made_dense(size, cx_for_padding):
    io.mmwrite("a.mtx", sparse.diags_array([-1.0, 4, -1], offsets=[-1, 0, 1], shape=(size, size)))
    found = qaa("matrix a.mtx --apply 1/x --json -o x.qasm").json
    asked = qaa(f"toeplitz --size {size} -y 2 --first-row 0 --json -o x.qasm").json
    assert found["cx"] == asked["cx"] + cx_for_padding


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("1,2,3\n4,5\n6,7,8\n", "", "line 2"),
        ("1 2\n4 5 6\n6 7\n", "", "line 2"),
        ("1,a,3\n4,b,6\n7,c,9\n", "", "column 2"),
        (",1.5,0\n-2,3.25,1\n0.5,0,2\n", "", "--no-header"),
        ("1,2,3\n4.0,1.5,0.0\n-2.0,3.0,1.0\n0.5,0.0,2.0\n", "", "--no-header"),
        ("1,2\n2,4\n", "--apply 1/x", "singular"),
        (f"{BANNER} real general\n2 2 1\n1 1 0\n", "", "zero"),
        ("1,2\n3,4\n", "--column 1", "goes with --rhs"),
    ],
)
def test_bad_files(text, options, cause):
    Path("a.txt").write_text(text)
    result = qaa(f"matrix a.txt {options}")
    assert result.status == 2
    assert cause in result.err
