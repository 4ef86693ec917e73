"""Indices, sparse vectors and whole arrays."""

import io
import json

import numpy as np
import pytest
import scipy.io

from qaa_cli.datafiles import read_array, read_values, read_vector
from qaa_cli.errors import QaaError, QaaWarning

pytestmark = pytest.mark.filterwarnings("error")

LAST = 2**64 - 1


@pytest.mark.parametrize(
    ("content", "index_column", "column"),
    [
        (",amplitude\n1,0.5\n2,0.25\n4,0.125\n", "1", "#2"),
        (",amplitude\n1.0,0.5\n2.0,0.25\n4.0,0.125\n", "1", "#2"),
        ('"amplitude"\n"1" 0.5\n"2" 0.25\n"4" 0.125\n', "1", "#2"),
        ('{"amplitude": {"1": 0.5, "2": 0.25, "4": 0.125}}', "index", "#1"),
        ('{"columns": ["a"], "index": [1, 2, 4], "data": [[0.5], [0.25], [0.125]]}', "index", "#1"),
    ],
)
def test_an_index_with_gaps_is_a_question(save, content, index_column, column):
    path = save(content)
    with pytest.raises(QaaError, match=f"2 to 4; give --index-column {index_column} .*'{column}'"):
        read_values(path)
    assert read_values(path, index_column=index_column).entries == {1: 0.5, 2: 0.25, 4: 0.125}
    with pytest.warns(QaaWarning, match="taken in order"):
        assert read_vector(path, column=column).tolist() == [0.5, 0.25, 0.125]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (json.dumps({LAST: 0.8, 0: 0.6}), {}),
        (json.dumps({hex(LAST): 0.8, "0b0": 0.6}), {}),
        (f"0,0.6\n{LAST},0.8\n", {"index_column": "1"}),
        (f"v;w;state\n0,6;1;0\n0,8;1;{LAST}\n", {"index_column": "state", "column": "v"}),
        (f"k,re,im\n0.0e+00,0.6,0\n{LAST},0.8,0\n", {"index_column": "k"}),
        (json.dumps([[0, 0.6], [LAST, 0.8]]), {"index_column": "1"}),
    ],
)
def test_indices_are_exact(save, content, options):
    assert read_values(save(content), **options) == ({0: 0.6, LAST: 0.8}, None)


def test_keys_from_1_are_states_or_rows(save):
    path = save('{"1": 0.6, "2": 0.8}')
    assert read_vector(path).tolist() == [0.6, 0.8]
    with pytest.warns(QaaWarning, match="state 0 is left empty"):
        assert read_values(path).entries == {1: 0.6, 2: 0.8}


@pytest.mark.parametrize(
    ("index", "message"),
    [
        ("3", "line 3: the index 3 repeats line 2"),
        ("011", "0b"),
        *((bad, "line 3: .*whole number") for bad in ("-1", "1.5", "1.8e19", "", LAST + 1)),
    ],
)
def test_bad_indices(save, index, message):
    with pytest.raises(QaaError, match=message):
        read_values(save(f"k,v\n3,0.6\n{index},0.8\n"), index_column="k")


@pytest.mark.parametrize("shape", [(28, 28), (3, 1), (2, 3, 4)])
def test_a_whole_array_keeps_its_shape(save, shape):
    array = np.random.default_rng(0).integers(1, 256, shape)
    writers = [
        lambda out: np.save(out, np.asfortranarray(array)),
        lambda out: scipy.io.savemat(out, {"image": array}),
        lambda out: out.write(json.dumps(array.tolist()).encode()),
    ]
    if len(shape) == 2:
        writers += [lambda out: np.savetxt(out, array, "%d", ",")]
    for write in writers:
        write(stream := io.BytesIO())
        assert read_array(save(stream.getvalue())).tolist() == array.tolist()


def test_a_whole_table_leaves_out_its_names(save):
    assert read_array(save(",0,1\n0,5,6\n1,7,8\n")).tolist() == [[5, 6], [7, 8]]
    assert read_array(save("row,a,b\ntop,5,6\nlow,7,8\n")).tolist() == [[5, 6], [7, 8]]


@pytest.mark.parametrize("content", ["1,2,3\n4,5\n7,8,9\n", "[[1, 2], [3]]", "[[[1, 2]], [[3]]]"])
def test_a_ragged_table_is_no_array(save, content):
    with pytest.raises(QaaError, match=r"empty cell|differ in length"):
        read_array(save(content))


def test_an_index_follows_the_decimal_mark(save):
    path = save("k;v\n4.000;0,6\n7,0;0,8\n")
    assert read_values(path, index_column="k", decimal="comma").entries == {4000: 0.6, 7: 0.8}
