import io
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qaa_cli import limits
from qaa_cli.datafiles import read_rows, read_samples, read_vector
from qaa_cli.errors import QaaError

VALUES = [0.5, -1.25, 3.0]
POINTS = [[0.0, 0.5, 1.0], [2.5, -1.0, 4.0]]
PIECES = [[0.0, 0.5, 1.0], [0.5, 1.0, -2.0, 0.25, 3.0]]


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def short_id(value):
    return ascii(value)[:50]


@pytest.mark.parametrize(
    "content",
    [
        "0.5\n-1.25\n3",
        "0.5,-1.25,3\n",
        "0.5, -1.25, 3,\n",
        "0.5,\n-1.25,\n3\n",
        "  0.5   -1.25 3\n",
        "0.5\t-1.25\t3\n",
        "0,5;-1,25;3\n",
        "0,5 -1,25 3\n",
        "0,5\n-1,25\n3\n",
        "Wert\n0,5\n-1,25\n3,0\n",
        '"0,5"\n"-1,25"\n"3,0"\n',
        "5e-1\n−1.25\n+3.\n",
        "5.0D-01\n-1.25D+00\n3×10^0\n",
        "0.5+0j\n-1.25\n3\n",
        "# run 3\n\n0.5  # first\n% more\n\n-1.25\n// last\n3\n\n",
        "Run 3, 5 March; draft\n\nAmplitude (V)\n0.5\n-1.25\n3\n\nMeasured in 2024\n",
        "2024 results\nvalue\n0.5\n-1.25\n3\n",
        "[Run 3]\n0.5\n-1.25\n3\n",
        "Run 3\n0.5 -1.25 3\n",
        "Run,3\n0.5,-1.25,3\n",
        "Version 1.2\nvalue\n0.5\n-1.25\n3\n",
        "```csv\n０．５\n-1.25\n3\n```\n",
        "```json\n[0.5, -1.25, 3]\n```\n",
        "Title,,\n,,\n,value,\n,0.5,\n,-1.25,\n,3,\n,,\n",
        "Größe\r\n0.5\r\n–1.25\r\n3\r\n".encode("cp1252"),
        "value\r\n0.5\r\n−1.25\r\n3\r\n".encode("utf-16"),
        "\ufeff0.5\n-1.25\n3\n",
        ",0\n0,0.5\n1,-1.25\n2,3.0\n",
        ",value\n0.1,0.5\n0.2,-1.25\n0.3,3.0\n",
        "\t0\n0\t0.5\n1\t-1.25\n2\t3.0\n",
        ",0,1,2\n0,0.5,-1.25,3.0\n",
        "0,0.5\n1,-1.25\n2,3.0\n",
        "index,value\n1,0.5\n2,-1.25\n3,3\n",
        '"","x"\n"1",0.5\n"2",-1.25\n"3",3\n',
        '"x"\n"1" 0.5\n"2" -1.25\n"3" 3\n',
        'name,value,note\n"a, b",0.5,\nc,-1.25,odd\nd,3,\n',
        "sep=;\n;Wert\n0;0,5\n1;-1,25\n2;3\n",
        "a,b,c\n0.5,-1.25,3\n",
        "values,0.5,-1.25,3\n",
        "| value |\n|---|\n| 0.5 |\n| -1.25 |\n| 3 |\n",
        "[ 0.5  -1.25  3.  ]\n",
        "[0.5, -1.25, 3]",
        "// note\n[[0.5, -1.25, 3]]",
        "[[0.5], [-1.25], [3]]",
        '["0,5", "-1,25", 3]',
        '{"name": "run", "values": [0.5, -1.25, 3]}',
        '{"run": {"values": [[0.5, -1.25, 3]]}}',
        '[{"v": 0.5}, {"v": -1.25}, {"v": 3}]',
        '{"0": 0.5, "1": -1.25, "2": 3}',
        '{"0": {"0": 0.5, "1": -1.25, "2": 3}}',
        '{"0": {"v": 0.5}, "1": {"v": -1.25}, "2": {"v": 3}}',
        '{"columns": ["v"], "index": [0, 1, 2], "data": [[0.5], [-1.25], [3]]}',
        '{"schema": {}, "data": [{"index": 0, "v": 0.5}, {"index": 1, "v": -1.25},'
        ' {"index": 2, "v": 3}]}',
        npy(VALUES),
        npy([VALUES]),
        npy(np.array(VALUES, ">f4").reshape(3, 1)),
        npy(np.array(VALUES, np.float16)),
        npy(np.array(VALUES, np.clongdouble)),
    ],
    ids=short_id,
)
def test_a_vector_however_it_is_saved(save, content):
    vector = read_vector(save(content))
    assert vector.dtype == np.float64
    assert vector.tolist() == VALUES


@pytest.mark.parametrize(
    "content",
    [
        "1+2j\n-0.5j\n",
        "1+2i,-0.5i\n",
        "1 + 2i\n0 − 0.5i\n",
        "1.0 + 2.0im   0.0 - 0.5im\n",
        "1+2*I;-0,5*I\n",
        " (1.0e+00+2.0e+00j)\n (0.0e+00+-5.0e-01j)\n",
        "[(1+2j), -0.5j]",
        "im,re\n2,1\n-0.5,0\n",
        '["1+2j", "-0.5j"]',
        '{"real": [1, 0], "imag": [2, -0.5]}',
        npy(np.array([1 + 2j, -0.5j], np.complex64)),
    ],
    ids=short_id,
)
def test_complex_vectors(save, content):
    assert read_vector(save(content)).tolist() == [1 + 2j, -0.5j]


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("1,2,3", {}, [1, 2, 3]),
        ("Counts\n100,200,300", {}, [100, 200, 300]),
        ("1,5\n2,5\n", {"decimal": "comma"}, [1.5, 2.5]),
        ("1,5\n2,6\n", {"decimal": "point", "column": "2"}, [5, 6]),
        ("1,5\n2,05\n", {}, [1.5, 2.05]),
        ("0,5, 1,5", {"decimal": "comma"}, [0.5, 1.5]),
        ("a,b\n1,5\n2,6\n", {"column": "B"}, [5, 6]),
        ("a,b\nm,V\n1,5\n2,6\n", {"column": "b"}, [5, 6]),
        ('"a,b",c\n1,5\n2,6\n', {"column": "a,b"}, [1, 2]),
        ("# a b\n1 5\n2 6\n", {"column": "b"}, [5, 6]),
        ("a,b\n,5\nNaN,6\n", {"column": "b"}, [5, 6]),
        ("Run,3\na,b\n1,5\n2,6\n", {"column": "a"}, [1, 2]),
        (",0,1,2\n0,1,2,3\n1,4,5,6\n", {"column": "=2"}, [3, 6]),
        (",0,1,2\n0,1,2,3\n1,4,5,6\n", {"column": "#2"}, [1, 4]),
        ("0\n0.5\n1.0\n", {"column": "0"}, [0.5, 1]),
        ("0\n0.5\n1.0\n", {"column": "1"}, [0, 0.5, 1]),
        ("0\n0.5\n0.25\n0.125\n", {}, [0, 0.5, 0.25, 0.125]),
        ("0\n0.5\n1\n", {}, [0, 0.5, 1]),
        ("1.234,5\n2.000\n", {}, [1234.5, 2000]),
        ('"1,234.5"\n"2,000"\n', {}, [1234.5, 2000]),
        ("1,234.5\n12.5\n", {}, [1234.5, 12.5]),
        ("1\u00a0234,5;1'000", {}, [1234.5, 1000]),
        ("1,234;5", {"decimal": "point"}, [1234, 5]),
        ("1,234;5", {"decimal": "comma"}, [1.234, 5]),
        ("1,234;0,5", {}, [1.234, 0.5]),
        ("1.234\n2.345\n", {}, [1.234, 2.345]),
        ("[[1, 2], [3, 4]]", {"column": "1,2"}, [1 + 2j, 3 + 4j]),
        (json.dumps({str(k): k for k in range(12)}, sort_keys=True), {}, list(range(12))),
        (npy(np.asfortranarray([[1, 2], [3, 4], [5, 6]])), {"column": "2"}, [2, 4, 6]),
    ],
    ids=short_id,
)
def test_what_settles_a_reading(save, content, options, expected):
    assert read_vector(save(content), **options).tolist() == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no numbers"),
        ("# note\n", {}, "no numbers"),
        ("value\n", {}, "no numbers"),
        ("about 3\n1\n2\n", {}, "line 1: 2 cell"),
        ("value\nroughly 0.5\n1\n2\n", {}, "line 2: 2 cell"),
        ("roughly 0.5,1,2\n", {}, "line 1, column 1: 'roughly 0.5'"),
        ("1,5\n2,5\n", {}, "line 1: the comma in '1,5'.*--decimal"),
        ("Counts\n0,5\n1,7\n2,9\n", {}, "line 2: the comma"),
        ("Amplitude, V\n1,5\n2,5\n", {}, "line 2: the comma"),
        ("0,5, 1,5", {}, "line 1: the comma"),
        ("0,5,1,5", {"decimal": "comma"}, "line 1: .*semicolons"),
        ("x,y\n0,5,1,5\n1,5,2,5\n", {"column": "2"}, "line 2: 4 cells under a header of 2"),
        ("5;1,234", {}, "line 1: .*'1,234'.*thousands"),
        ("5;1.234", {}, "line 1: .*'1.234'.*thousands"),
        ("0,5;1.250", {}, "thousands"),
        ("0,5;1.5", {}, "line 1, column 2: '1.5' does not fit decimal commas"),
        ("0.5\n1,5\n0.25\n", {}, "line 2: 2 cell"),
        ("0\n0.5\n0.25\n", {}, "line 1: '0' may be data or a pandas header"),
        ("0\n1j\n2j\n", {}, "pandas header"),
        ("0\n5\n6\n7\n8\n", {}, "pandas header"),
        *(
            (f"{typo}\n2\n3\n", {}, "line 1: .* is not a")
            for typo in ("1.O", "O.5", "nan", "NA", "-inf", "#N/A", "#DIV/0!", "1..5", "i", "(5)")
        ),
        ("value\n1.O\n2\n3\n", {}, "line 2: '1.O'"),
        ("1\n2\nthree\n", {}, "line 3: 'three'"),
        ("1\nvalue\n2\n", {}, "line 2: 'value'"),
        ("1\n1e999\n", {}, "line 2: '1e999' is not a finite"),
        ("1\n1_000\n", {}, "line 2"),
        ('1\n""\n3\n', {}, "line 2: empty cell"),
        ("1,,3\n", {}, "line 1, column 2: empty cell"),
        (",1,3\n", {}, "line 1, column 1: empty cell"),
        (",v\n0,1.5\n1,\n", {}, "line 3, column 2: empty cell"),
        ("a,\nb,1\nc,2\n", {}, "line 1, column 2: empty cell"),
        ("x,y\n1,\n2,\n", {}, "2 columns"),
        ("5,50%\n6,25%\n", {}, "2 columns"),
        ("a,1\nb,2\nTotal,3\n", {}, "line 3: 'Total'"),
        ("v\n0\n0.0\n", {}, "lines 2 to 3: every value is zero"),
        ("a,b\n1,2\n3,4\n", {}, "--column with one of 1 'a', 2 'b'"),
        ("a,b\n1,2\n3,4\n", {"column": "c"}, "no column 'c'"),
        ("a,b\n1,2\n3,4\n", {"column": "0"}, "no column '0'"),
        ("a,a\n1,2\n3,4\n", {"column": "a"}, "2 columns are named"),
        (",v\n0,1.5\n1,2\n", {"column": "1"}, "numbers the rows"),
        (",0,1,2\n0,1,2,3\n1,4,5,6\n", {"column": "2"}, "both a name and a position"),
        ("[[0, 2], [1, 4]]", {}, "1,2 for real and imaginary"),
        ("[1, true]", {}, "entry 2: 'true'"),
        ("[null, 1]", {}, "entry 1: 'null'"),
        ("[1,\nNaN]", {}, "line 2.*NaN|NaN.*line 2"),
        ("[1, [2]]", {}, "entry 2: .*nested"),
        ("[1, 2", {}, "not valid JSON"),
        ("[]", {}, "no numbers"),
        ('{"00": 1, "11": 2}', {}, "keys"),
        ('{"v": {"1": 1, "0": 2}}', {}, "out of order"),
        (npy([1.0, np.nan]), {}, "row 2: 'nan'"),
        (npy(np.array([1, None])), {}, "pickled"),
        (npy([True, False]), {}, "booleans"),
        (npy(np.ones((2, 2, 2))), {}, "3 dimensions"),
        (npy(VALUES)[:-1], {}, "cut short"),
        (npy(VALUES).replace(b"(3,), }" + b" " * 12, b"(3000000000000,), }"), {}, "cut short"),
        (b"PK\x03\x04\x14\x00", {}, "xlsx"),
        (bytes(range(200)), {}, "binary"),
    ],
    ids=short_id,
)
def test_bad_vectors(save, content, options, message):
    with pytest.raises(QaaError, match=rf"data\.csv': .*({message})"):
        read_vector(save(content), **options)


def test_decimal_has_two_values(save):
    with pytest.raises(QaaError, match="point or comma"):
        read_vector(save("1"), decimal="dot")


@pytest.mark.parametrize(
    "content", ["1\n" * 5, "1\n" * 3000, "1 " * 5, "[1,1,1,1,1]", npy([1] * 5)], ids=short_id
)
def test_row_limit(save, monkeypatch, content):
    monkeypatch.setattr(limits, "TABLE_ROWS", 4)
    with pytest.raises(QaaError, match="limit"):
        read_vector(save(content))


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("0,2.5\n0.5,-1\n1,4\n", None),
        ("x y\n1 4\n0 2.5\n0.5 -1\n", None),
        ("y,x\n2.5,0\n-1,0.5\n4,1\n", None),
        ("0,0.5,1\n2.5,-1,4\n", None),
        ("x;0;0,5;1\ny;2,5;-1;4\n", None),
        ("0 2,5\n0,5 -1\n1 4\n", None),
        (",t,v\n0,0,2.5\n1,0.5,-1\n2,1,4\n", None),
        (",v\n0.0,2.5\n0.5,-1\n1.0,4\n", None),
        (",t,u,v\n0,0,9,2.5\n1,0.5,9,-1\n2,1,9,4\n", "v"),
        ("v,u,t\n2.5,9,0\n-1,9,0.5\n4,9,1\n", "t, 1"),
        ('{"y": [2.5, -1, 4], "x": [0, 0.5, 1]}', None),
        ("[[0, 2.5], [0.5, -1], [1, 4]]", None),
        (npy(POINTS), None),
    ],
    ids=short_id,
)
def test_samples(save, content, column):
    assert [axis.tolist() for axis in read_samples(save(content), column=column)] == POINTS


def test_whole_samples_are_not_decimal_commas(save):
    assert [a.tolist() for a in read_samples(save("0,5\n1,6\n2,7\n"))] == [[0, 1, 2], [5, 6, 7]]


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        ("x,y\n1,2\n3,4\n1,5\n", None, "line 4: x = 1 repeats line 2"),
        ("1,2,1\n4,5,6\n", None, "column 3: x = 1 repeats column 1"),
        ("1\n2\n3\n", None, "need x and y"),
        (",v\n0,5\n1,6\n2,7\n", None, "if the index is x"),
        ("1,2\n3,4\n", None, "two points, or x above y"),
        ("0,1\n0.5,2.0\n1.0,3.0\n", None, "pandas header"),
        ("a,b,c\n1,2,3\n4,5,6\n", None, "--column X,Y"),
        ("a,b\n1,2\n4,5\n", "a", "column of x"),
        ("x,y\n1,2j\n2,3\n", None, "line 2, column 2: '2j' is complex"),
        ("0,1.O\n1,2\n2,3\n", None, "line 1, column 2: '1.O'"),
        ("0 1\n1\n2 3\n", None, "line 2: 1 cell"),
    ],
    ids=short_id,
)
def test_bad_samples(save, content, column, message):
    with pytest.raises(QaaError, match=message):
        read_samples(save(content), column=column)


@pytest.mark.parametrize(
    ("content", "places"),
    [
        ("0,0.5,1\n0.5,1,-2,0.25,3\n", [1, 2]),
        ("lower,upper,c0,c1,c2\n0,0.5,1,,\n\n0.5,1,-2,0.25,3\n", [2, 4]),
        ("Pieces\nlower;upper;coefficients\n0;0,5;1\n0,5;1;−2;0,25;3\n", [3, 4]),
        (",lower,upper,c0,c1,c2\n0,0,0.5,1,,\n1,0.5,1,-2,0.25,3\n", [2, 3]),
        ("lower,upper,c0,c1,c2,note\n0,0.5,1,,,flat\n0.5,1,-2,0.25,3,\n", [2, 3]),
        ("# from to\n0 0.5 1\n0.5 1 -2 0.25 3\n", [2, 3]),
        ("[[0, 0.5, 1], [0.5, 1, -2, 0.25, 3]]", [1, 2]),
        (
            '[{"c0": 1, "lower": 0, "upper": 0.5},'
            ' {"c0": -2, "c1": 0.25, "c2": 3, "lower": 0.5, "upper": 1}]',
            [1, 2],
        ),
    ],
    ids=short_id,
)
def test_ragged_rows(save, content, places):
    assert read_rows(save(content)) == list(zip(places, PIECES, strict=True))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,1,2\n1,2,,3\n", "line 2, column 3: empty cell"),
        ("O,1,2\n1,2,3,4\n2,3,4,5\n", "line 1, column 1: 'O'"),
        ("zero,1,2\n1,2,3,4\n2,3,4,5\n", "line 1, column 1: 'zero'"),
        ("0,1,2j\n", "complex"),
        ("lower,upper,c0,c2\n0,1,2,3\n", "no column c1"),
        ("lower,upper,c0,error\n0,1,2,3\n", "column 4 'error' is no coefficient"),
    ],
)
def test_bad_ragged_rows(save, content, message):
    with pytest.raises(QaaError, match=message):
        read_rows(save(content))


@pytest.mark.parametrize(
    "unit", ["1", " ", "1 + ", '"', '",', " #", "1.000", "|---", "-", "\n ", "["]
)
def test_long_runs_of_one_character_are_refused(save, unit):
    path = save(unit * 20_000 + "x\n1x\n")
    with pytest.raises(QaaError):
        read_vector(path)


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(
    values=st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2).filter(any),
    style=st.sampled_from([",.", ";,", "\t,", "\t.", " ."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    title=st.sampled_from(["", "Größe, run 3\r\n\r\n", "# note\n"]),
)
def test_saved_values_come_back_exactly(save, values, style, encoding, title):
    separator, mark = style
    rows = [f"{at}{separator}{value:.17e}".replace(".", mark) for at, value in enumerate(values)]
    text = title + "\r\n".join([f"index{separator}value", *rows])
    assert read_vector(save(text.encode(encoding))).tolist() == values


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    text=st.text('0123,.;\t\n\n "-+ej#x[]', max_size=30),
    reader=st.sampled_from([read_vector, read_samples, read_rows]),
)
def test_any_text_gives_finite_numbers_or_one_line(save, text, reader):
    try:
        result = reader(save(text))
    except QaaError as error:
        assert "\n" not in str(error)
    else:
        parts = [row for _, row in result] if reader is read_rows else [result]
        assert all(np.size(part) and np.isfinite(part).all() for part in parts)
