"""Titles, comments and labels around the numbers."""

import pytest

from qaa_cli.datafiles import read_samples, read_vector
from qaa_cli.errors import QaaError, QaaWarning

pytestmark = pytest.mark.filterwarnings("error")

Y_THEN_X = "10.07 77.6\n14.73 114.9\n17.94 141.1\n"
DESCRIPTION = """Dataset Name: Example (example.dat)
Starting Values (lines 41 to 42)
Data: 1 Response Variable (y = volume)
      1 Predictor Variable (x = pressure)
      3 Observations
      2 Parameters (b1 and b2)
y = b1*(1-exp[-b2*x]) + e
  b1 = 500 250 2.3E+02 2.7E+00
  b2 = 0.0001 0.0005 5.5E-04 7.2E-06
Residual Standard Deviation: 1.0E-01
Degrees of Freedom: 1
Number of Observations: 3

"""


@pytest.mark.parametrize(
    "heading",
    [
        "Data:   y   x\n",
        DESCRIPTION + "Data:   y   x\n",
        "y (ml)   x (kPa)\n",
        "y[ml] x[kPa]\n",
        "y x\nml kPa\n",
        "y     x\n----- -----\n",
        "y, x\n",
        "y x\nmeasured on a Monday\n",
        "# Columns: y, x\n# measured on a Monday\n",
        'VARIABLES = "Y" "X"\n',
    ],
)
def test_a_line_that_names_the_columns_is_never_dropped(save, heading):
    x, y = read_samples(save(heading + Y_THEN_X))
    assert (x.tolist(), y.tolist()) == ([77.6, 114.9, 141.1], [10.07, 14.73, 17.94])


@pytest.mark.parametrize("title", ["Plot of y against x\n", "# y = x\n", "y vs x\n", "# f(y, x)\n"])
def test_a_title_that_mentions_y_first_names_no_columns(save, title):
    assert read_samples(save(title + Y_THEN_X))[0].tolist() == [10.07, 14.73, 17.94]


def test_names_that_do_not_fit_are_a_question(save):
    path = save("y x as measured\n" + Y_THEN_X)
    with pytest.raises(QaaError, match=r"line 1: .*--column 2,1"):
        read_samples(path)
    assert read_samples(path, column="2,1")[0].tolist() == [77.6, 114.9, 141.1]


def test_other_names_after_a_prefix(save):
    assert read_vector(save("Data: im re\n1 2\n3 4\n")).tolist() == [2 + 1j, 4 + 3j]
    assert read_vector(save("Run 7: volts amps\n1 2\n3 4\n"), column="amps").tolist() == [2, 4]


@pytest.mark.parametrize("label", ["#2 pencil", "% change", "# of cases", "//share"])
def test_a_comment_that_fits_the_table_is_a_question(save, label):
    path = save(f"# exported today\nname,value\nA,0.5\n{label},0.7\nC,0.9\n")
    with pytest.raises(QaaError, match=r"line 4: .*--comments.*--no-comments"):
        read_vector(path)
    assert read_vector(path, comments=True).tolist() == [0.5, 0.9]
    assert read_vector(path, comments=False).tolist() == [0.5, 0.7, 0.9]


@pytest.mark.parametrize(
    "content",
    [
        "Run #1,0.5\nRun #2,0.9\n",
        "Run #,value\nRun #1, 0.5\nLot 5 #2, 0.9 # the last, 3\n",
        "Run #1 0.5\nRun #2 0.9\n",
        "0,0.5\n#1,0.7\n1,0.9\n",
        "2020-01-01,0.5\n#2020-01-02,0.7\n2020-01-03,0.9\n",
        "# name,value\n# a note, with a comma\nA,0.5\nB,0.9\n",
        '"name" "value"\n"1" "a b" 0.5\n"2" "c #d" 0.9\n',
        "Date,Price\n2020-01-01,0.5\n2020-01-02,0.9\n",
        "Date;Price\n31.01.2020;0,5\n01.02.2020;0,9\n",
        "Time,Price\n09:30,0.5\n09:31,0.9\n",
        "firm,value\n3M,0.5\nIBM,0.9\n",
        "age,share\n0-4,0.5\n5-9,0.9\n",
    ],
)
def test_labels_are_passed_over(save, content):
    assert read_vector(save(content)).tolist() == [0.5, 0.9]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("city size\nNew York 5\nParis 6\nRome 7\n", "line 2: 3 cell.*--skip-lines 2"),
        ("month,value\nJan,pending\nFeb,6\nMar,7\n", "line 2, column 2: 'pending'"),
        ("month,value\nJan,5\nFeb,6\n\nMar,pending\n", "line 5, column 2: 'pending'"),
        ("1\n2\na b\n1 2\n3 4\n5 6\n", "line 1: 1 cell.*--skip-lines"),
        ('"the\nname",value\na,1\nb,x\nc,2\n', "line 4, column 2: 'x'"),
        ("colour,value\n#f00,0.5\n#0f0,0.9\n", "--no-comments"),
    ],
)
def test_a_row_is_not_lost_among_the_titles(save, content, message):
    with pytest.raises(QaaError, match=message):
        read_vector(save(content))


@pytest.mark.parametrize(
    "content",
    [
        "nut,1.0\npea,2\n\nfig,lost",
        "v\nlost\n1\n2",
        "1\n2\n\nlost",
        "name,value\nfig,found/lost\nnut,1\npea,2",
        "Author,Kim\nfruit,lost\nnut,1\npea,2",
    ],
)
def test_a_row_that_may_be_units_or_a_footer_is_announced(save, content):
    with pytest.warns(QaaWarning, match="lost', holds no number"):
        assert read_vector(save(content)).tolist() == [1, 2]


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("name,value\na,pending\nb,pending\nc,3\nd,4\n", 2),
        ("user,rating\nann,late\nbob,1\ncy,2\n", 2),
        ("name,v\nfig,lost\nnut,1\npea,2\n", 2),
        ("Harvest\n\nfruit;kilos\nfig;not weighed\nnut;1\npea;2\n", 4),
        ("name,value\ncontrol group,pending\nnut,1\npea,2\n", 2),
        ("name,value\n,kg\nfig,lost\nnut,1\npea,2\n", 3),
        ("name,value\nfig\nnut,1\npea,2\n", 2),
        ("value,name\npending,a\n3,c\n4,d\n", 2),
        ("value,note\npending,\npending,\n3,a\n4,\n", 2),
        ("value\npending\nfailed\n3\n4\n", 2),
        ("value\nV\nnot measured\n3\n4\n", 3),
    ],
)
def test_below_the_header_and_its_units_every_line_is_a_row(save, content, line):
    with pytest.raises(QaaError, match=f"line {line}[,:].*(not a number|empty cell|2 cell)"):
        read_vector(save(content))


@pytest.mark.parametrize(
    "heading",
    ["Author,Kim\nname,value\n", "fruit,mass\n,stone\n", "Site:,Rome\nfruit,mass\ntext,kg\n"],
)
def test_lines_around_the_header_that_are_no_rows(save, heading):
    assert read_vector(save(heading + "nut,1\npea,2\n")).tolist() == [1, 2]


def test_comment_signs_in_names_and_in_rows_with_gaps(save):
    assert read_vector(save("% change,t\n0.5,1\n0.7,2\n"), column="% change").tolist() == [0.5, 0.7]
    with pytest.raises(QaaError, match=r"line 3: .*--comments"):
        read_vector(save("name,a,b\nA,1,0.5\n#2 pencil,,0.7\nC,3,0.9\n"), column="b")


def test_skipped_lines_keep_their_numbers(save):
    content = "Gain,2\nRuns,3\nname,value\na,0.5\nb,"
    assert read_vector(save(content + "0.9"), skip_lines=2).tolist() == [0.5, 0.9]
    with pytest.raises(QaaError, match="line 5"):
        read_vector(save(content + "0.x"), skip_lines=2)
