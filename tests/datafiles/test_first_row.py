"""A first row that could be data or a header is never dropped or taken in silence."""

import pytest

from qaa_cli.datafiles import read_samples, read_vector
from qaa_cli.errors import QaaError, QaaWarning

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("content", "column", "first"),
    [
        ("month,1949\nJan,112\nFeb,118\n", None, 1949),
        ("Air passengers\n\nMonat;1949\nJänner;112\nFeber;118\n", None, 1949),
        ("Airline passengers\nmonth 1949\nJan 112\nFeb 118\n", None, 1949),
        ("# Airline passengers\nmonth 1949\nJan 112\nFeb 118\n", None, 1949),
        ("country,2.5\nChad,112\nPeru,118\n", None, 2.5),
        ('"x","7"\n"a",112\n"b",118\n', None, 7),
        ("569,30,benign\n5,112,1,0\n4,118,2,1\n", "2", 30),
        ("Sales, first draft\nrun 400 450\nrun0 260 112\nrun1 79 118\n", "3", 450),
        ("probe,7\nA,112\nB,118\n", None, 7),
        (",7\nA,112\nB,118\n", None, 7),
        ("0,1,class\n5,112,setosa\n4,118,virginica\n", "2", 1),
        ("0,1,kind of iris\n5,112,setosa\n4,118,virginica\n", "2", 1),
        ("1949,1950\n100,112\n105,118\n", "2", 1950),
        ("1949\n112\n118\n", None, 1949),
        ("t,400,450\n1,5,112\n2,6,118\n", "3", 450),
        ("400,450,500\n0.5,112.0,0.1\n0.6,118.0,0.2\n", "2", 450),
        ("0,1,2\n7,112,3\n4,118,9\n", "2", 1),
        ('[["month", 1949], ["Jan", 112], ["Feb", 118]]', None, 1949),
    ],
)
def test_a_doubtful_row_is_a_question_that_either_option_settles(save, content, column, first):
    path = save(content)
    with pytest.raises(QaaError, match=r"(line|entry) \d: .* may be data .*--header.*--no-header"):
        read_vector(path, column=column)
    assert read_vector(path, column=column and f"#{column}", header=True).tolist() == [112, 118]
    assert read_vector(path, column=column, header=False).tolist() == [first, 112, 118]


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("month,1949,1950\nJan,100,112\nFeb,105,118\n", "1950"),
        ("1949\t1950\n100\t112\n105\t118\n", "1950"),
        (",1949,1950\nJan,100,112\nFeb,105,118\n", "1950"),
        (",1949,1950\n0,100,112\n1,105,118\n", "#3"),
        (",1949\nJan,112\nFeb,118\n", None),
        ("Report,,\n,,\nMonat,1949,1950\nJan,100,112\nFeb,105,118\n", "1950"),
        ("Report,,\nmonth,1949,1950\nJan,100,112\nFeb,105,118\n", "1950"),
        ("Details,Values,\nMonat,1949,1950\nJänner,100,112\nFeber,105,118\n", "1950"),
        ("Details,Values,Values\n,1949,1950\nJan,100,112\nFeb,105,118\n", "1950"),
        ('month,1949,1950\n"Jan\nfirst",100,112\nFeb,105,118\n', "1950"),
        ("0,1,class\n112,5,a\n118,4,b\n", "0"),
        ("0,1,class\n5,112,a\n4,118,b\n", "=1"),
        ("0.5,1.5\n100,112\n105,118\n", "1.5"),
        ("0-1,1-2\n100,112\n105,118\n", "1-2"),
        ("0-1,1-2\n100,112\n105,118\n", "2"),
        ("age,<5,65+\na,100,112\nb,105,118\n", "3"),
        ("site,2020-01-01,2020-02-01\na,100,112\nb,105,118\n", "3"),
        ("1st,2nd\n100,112\n105,118\n", "2nd"),
    ],
)
def test_headers_that_are_numbers(save, content, column):
    assert read_vector(save(content), column=column).tolist() == [112, 118]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Jan,1949\nFeb,112\nMar,118\n", [1949, 112, 118]),
        ("run1,2000\nrun2,15\n", [2000, 15]),
        ("apple,0.5\npear,0.25\n", [0.5, 0.25]),
        ("name,value\nplum,1949\npear,112\n", [1949, 112]),
        ("2048\n1024\n512\n", [2048, 1024, 512]),
        ("1990\n1991\n1992\n", [1990, 1991, 1992]),
    ],
)
def test_rows_that_are_plainly_data(save, content, expected):
    assert read_vector(save(content)).tolist() == expected


def test_years_as_x_are_data(save):
    assert read_samples(save("1990,2000\n1991,2500\n1992,9\n"))[0].tolist() == [1990, 1991, 1992]
    assert read_samples(save("1990,1991,1992\n5,6,7\n"))[0].tolist() == [1990, 1991, 1992]


def test_a_row_that_could_pass_for_a_header_is_announced(save):
    with pytest.warns(QaaWarning, match="line 1, 'apple,3', is read as data"):
        assert read_vector(save("apple,3\npear,5\n")).tolist() == [3, 5]


def test_the_options_where_there_is_no_doubt(save):
    assert read_vector(save("5\n6\n7\n"), header=True).tolist() == [6, 7]
    assert read_vector(save("v\n6\n7\n"), header=True).tolist() == [6, 7]
    with pytest.raises(QaaError, match="line 1, column 2: 'five' is not a number"):
        read_vector(save("a,five\nb,6\nc,7\n"), header=False, column="2")
    with pytest.raises(QaaError, match=r"line 1: '1-2' is not a number.*--header"):
        read_vector(save("1-2\n6\n7\n"))
    with pytest.raises(QaaError, match="no column '5'"):
        read_vector(save("5,6\n7,8\n9,9\n"), column="5", decimal="point")


def test_a_padded_title_is_not_the_header(save):
    for corner in ("", "run"):
        path = save(f"Lab results,,\n{corner},0,1\nrun0,5,112\nrun1,4,118\n")
        assert read_vector(path, column="#3", header=True).tolist() == [112, 118]
