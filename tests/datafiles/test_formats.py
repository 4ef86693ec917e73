"""Each format, as the library that defines it writes it."""

import bz2
import contextlib
import datetime
import gzip
import io
import json
import lzma
import re
import struct
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
from openpyxl.worksheet.formula import ArrayFormula

from qaa_cli import limits
from qaa_cli.datafiles import read_array, read_samples, read_values, read_vector
from qaa_cli.errors import QaaError, QaaWarning

VALUES = [0.5, 0.0, -1.25, 3.0]
COLUMN = np.array(VALUES).reshape(-1, 1)
TEXT = b"value\n0.5\n0\n-1.25\n3\n"
MARKET = "%%MatrixMarket matrix "


def written(write, *args, **options):
    stream = io.BytesIO()
    write(stream, *args, **options)
    return stream.getvalue()


def write_zip(stream, content):
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data.csv", content)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


FILES = {
    "gzip": gzip.compress(TEXT),
    "bzip2": bz2.compress(TEXT),
    "xz": lzma.compress(TEXT),
    "zip": written(write_zip, TEXT),
    "npy.gz": gzip.compress(written(np.save, VALUES)),
    "npz": written(np.savez_compressed, v=VALUES, gain=2, note="text"),
    "sparse npz": written(scipy.sparse.save_npz, scipy.sparse.csr_array(COLUMN)),
    "mat": written(scipy.io.savemat, {"v": VALUES, "gain": 2, "note": "text"}),
    "sparse mat": written(scipy.io.savemat, {"v": scipy.sparse.csc_array(COLUMN)}),
    "mtx": written(scipy.io.mmwrite, COLUMN),
    "mtx.gz": gzip.compress(written(scipy.io.mmwrite, COLUMN)),
    "sparse mtx": written(scipy.io.mmwrite, scipy.sparse.coo_array(COLUMN.T)),
    "utf-16 mtx": written(scipy.io.mmwrite, COLUMN).decode().encode("utf-16"),
    "retyped mtx": "% a\n%%matrixmarket\u00a0matrix array integer general\n4 1\n.5\n0\n-1.25\n+3",
    "xlsx": xlsx(notes=[["text"]], run=[["Title"], [], [None, "v"], *([None, v] for v in VALUES)]),
    "xlsx text": xlsx(run=[["0,5"], [0], [-1.25], ["3"]]),
    "records": "".join(json.dumps({"name": "a", "v": v}) + "\n" for v in VALUES),
    "lists": "\n\n".join(json.dumps([v]) for v in VALUES),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_vector_in_each_format(save, kind):
    assert read_vector(save(FILES[kind])).tolist() == VALUES


@pytest.mark.parametrize("kind", [kind for kind in FILES if isinstance(FILES[kind], bytes)])
def test_damage_gives_an_error_or_numbers_and_never_a_crash(save, kind):
    raw = FILES[kind]
    for cut in np.random.default_rng(0).integers(1, len(raw), 2 if "mat" in kind else 6):
        for damaged in (raw[:cut], raw[:cut] + b"\x7f" + raw[cut + 1 :]):
            with contextlib.suppress(QaaError):
                assert np.isfinite(read_vector(save(damaged))).all()


@pytest.mark.parametrize("sparse", [False, True])
def test_complex_matrix_market(save, sparse):
    vector = np.array([[1 + 2j], [0], [-0.5j]])
    path = save(written(scipy.io.mmwrite, scipy.sparse.coo_array(vector) if sparse else vector))
    assert (
        read_vector(path).tolist() == read_vector(path, column="1").tolist() == [1 + 2j, 0, -0.5j]
    )
    with pytest.raises(QaaError, match="no column '3'"):
        read_vector(path, column="3")


def test_a_symmetric_matrix_is_filled_in(save):
    assert read_array(save(f"{MARKET}array real symmetric\n2 2\n1\n2\n3\n")).tolist() == [
        [1, 2],
        [2, 3],
    ]


def test_a_sparse_matrix_keeps_its_indices_and_length(save):
    path = save(f"{MARKET}coordinate real general\n{2**50} 1 2\n1 1 0.6\n{2**50 - 1} 1 0.8\n")
    assert read_values(path) == ({0: 0.6, 2**50 - 2: 0.8}, 2**50)
    with pytest.raises(QaaError, match="limit"):
        read_vector(path)


@pytest.mark.parametrize("write", [np.savez, lambda out, **named: scipy.io.savemat(out, named)])
def test_several_variables(save, write):
    path = save(written(write, y=[5, 6, 7], x=[1, 2, 3]))
    assert [axis.tolist() for axis in read_samples(path)] == [[1, 2, 3], [5, 6, 7]]
    assert read_vector(path, column="y").tolist() == read_vector(path, sheet="y").tolist()
    path = save(written(write, A=np.eye(2), b=[5, 6]))
    with pytest.raises(QaaError, match="--variable with one of 'A', 'b'"):
        read_vector(path)
    assert read_vector(path, column="b").tolist() == [5, 6]
    assert read_vector(path, sheet="A", column="2").tolist() == [0, 1]
    assert read_array(path, sheet="A").tolist() == [[1, 0], [0, 1]]


def test_a_workbook_follows_the_rules_of_text(save):
    days = [datetime.date(2020, 2, 28), datetime.datetime(2020, 3, 1, 12)]
    path = save(
        xlsx(
            years=[["month", 1949, 1950], ["Jan", 112, 115], ["Feb", 118, 126]],
            prices=[["Date", "Price"], [days[0], 1.234], [days[1], 2.5]],
        )
    )
    with pytest.raises(QaaError, match="--sheet with one of 'years', 'prices'"):
        read_vector(path)
    with pytest.raises(QaaError, match=r"row 1: .*--header"):
        read_vector(path, sheet="years")
    assert read_vector(path, sheet="years", column="1950").tolist() == [115, 126]
    assert [a.tolist() for a in read_samples(path, sheet="Prices")] == [[0, 2.5], [1.234, 2.5]]


def test_a_workbook_names_the_missing_extra(save, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(QaaError, match="'xlsx' extra"):
        read_vector(save(FILES["xlsx"]))


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda raw: written(write_zip, raw)]
)
def test_unpacking_is_bounded(save, monkeypatch, pack):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    with pytest.raises(QaaError, match="unpacked, it is larger than the limit"):
        read_vector(save(pack(b"1\n" * 5000)))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (f"{MARKET}array real general\n2 1\n1,5\n2\n", {}, "line 3: '1,5' is not an entry"),
        (f"{MARKET}array real general\n2 1\n1 5\n2 6\n", {}, "line 3"),
        (f"{MARKET}array real general\n3 1\n1\n2\n", {}, "not valid"),
        (f"{MARKET}array real general\n999999999 999\n1\n", {}, "limit"),
        (f"{MARKET}coordinate real general\n2 1 1\n3 1 1\n", {}, "not valid"),
        (f"{MARKET}array real symmetric\n3 1\n1\n2\n3\n", {}, "symmetric"),
        (f"{MARKET}array real symmetric\n2 2\n1\n2\n", {}, "symmetric"),
        # Byte 176 is the type of the first variable's numbers, which SciPy uses unchecked.
        (FILES["mat"][:176] + b"\xf0\x7f" + FILES["mat"][178:], {}, ".mat file is damaged"),
        (written(np.savez, v=np.array([1, None])), {}, "no array of numbers"),
        (FILES["mat"], {"sheet": "w"}, "no variable 'w'"),
        (FILES["mat"], {"header": True}, "do not apply"),
        (TEXT, {"sheet": "w"}, "are for .xlsx"),
        (xlsx(run=[[1], ["=A1*2"], [3]]), {}, "row 2: the formulas have no saved results"),
        (xlsx(run=[[1], [True]]), {}, "row 2: 'True'"),
        ('{"v": 1}\n\n{"v": null}\n', {}, "line 3: 'null'"),
        ('{"v": 1}\n{"v": }\n', {}, "line 2"),
        (FILES["gzip"][:-9], {}, "gzip file is damaged"),
    ],
    ids=lambda value: ascii(value)[-30:] if isinstance(value, str) else "",
)
def test_bad_files(save, content, options, message):
    with pytest.raises(QaaError, match=message):
        read_vector(save(content), **options)


def with_results(raw, formula, saved):
    """A workbook as a spreadsheet program saves it, with the result beside a formula."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            empty = re.escape(formula) + r"</f><v ?(/>|></v>)"
            text = re.sub(empty, f"{formula}</f><v>{saved}</v>", source.read(name).decode())
            target.writestr(name, text)
    return stream.getvalue()


def test_an_array_formula_gives_its_saved_results(save):
    raw = xlsx(run=[[ArrayFormula("A1:A4", "=SEQUENCE(4)")], [2], [3], [4]])
    assert read_vector(save(with_results(raw, "SEQUENCE(4)", 1))).tolist() == [1, 2, 3, 4]
    with pytest.raises(QaaError, match=r"cell A1 .*no saved results"):
        read_vector(save(raw))


@pytest.mark.parametrize("gap", [None, " ", "=1+1"])
def test_a_gap_in_the_one_column_of_a_sheet_is_named(save, gap):
    raw = xlsx(run=[[None, cell] for cell in ("v", "=2*2", gap, 6, 7)])
    with pytest.raises(QaaError, match="cell B3"):
        read_vector(save(with_results(raw, "2*2", 4)))


def test_a_blank_cell_below_the_header_is_announced(save):
    with pytest.warns(QaaWarning, match="row 2, below the header"):
        assert read_vector(save(xlsx(run=[["v"], [], [6], [7]]))).tolist() == [6, 7]


def mat_element(kind, content):
    return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)


def test_matlab_objects_and_their_hidden_workspace_are_no_data(save):
    # An object, such as a string or a table, has class 17 and three names, and no dimensions.
    names = b"".join(mat_element(1, name) for name in (b"note", b"MCOS", b"string"))
    reference = written(scipy.io.savemat, {"r": np.uint32([[1], [2]])})[128:]
    opaque = mat_element(14, mat_element(6, struct.pack("<II", 17, 0)) + names + reference)
    named = written(scipy.io.savemat, {"w": np.arange(8, dtype=np.uint8)})[128:]
    workspace = named.replace(b"\1\0\1\0w\0\0\0", mat_element(1, b""))
    head, data = FILES["mat"][:128], FILES["mat"][128:]
    assert read_vector(save(head + opaque + data + workspace)).tolist() == VALUES
    with pytest.raises(QaaError, match="no array of numbers"):
        read_vector(save(head + opaque + workspace))
