"""The generators say what they took from a data file."""

from pathlib import Path

import pytest
from shell import ok, qaa

YEARS = "month,1949,1950\nJan,112,115\nFeb,118,126\nMar,132,141\n"


def said(result):
    return " ".join(result.err.split())


@pytest.mark.parametrize("job", ["stateprep --values", "toeplitz -y 2 --rhs"])
def test_the_summary_of_a_vector(job):
    Path("d.csv").write_text(YEARS)
    line = f"{job} d.csv --column 1950 -o c.qasm"
    expected = "3 values from 'd.csv', lines 2 to 4, column 3 '1950': first 115, last 141"
    assert expected in said(ok(line))
    assert ok(line, "-q").err == ""
    assert ok(line, "--json").json["data_file"] == {
        "file": "d.csv",
        "sheet": None,
        "count": 3,
        "columns": [{"holds": "values", "column": 3, "name": "1950"}],
        "extent": "lines 2 to 4",
        "first": 115,
        "last": 141,
    }


def test_the_summary_of_samples_and_pieces():
    Path("d.csv").write_text("Date,Price\n01/02/2020,5\n01/03/2020,7\n")
    result = ok("polyeval -n 2 --samples d.csv --date-format %d/%m/%Y -o c.qasm")
    assert "x as days from 01/02/2020 in column 1 'Date', y in column 2 'Price'" in said(result)
    assert "first (0, 5), last (29, 7)" in said(result)
    Path("d.csv").write_text("0,1,2\n1,2,0.5,3\n")
    result = ok("polyeval -n 2 --pieces d.csv -o c.qasm")
    assert "2 pieces from 'd.csv', lines 1 to 2: first (0, 1, 2), last (1, 2, 0.5, 3)" in said(
        result
    )


def test_a_question_names_options_that_leave_no_trace_in_the_file():
    Path("d.csv").write_text("month,1949\nJan,112\nFeb,118\n")
    Path("plain.csv").write_text("112\n118\n")
    asked = qaa("stateprep --values d.csv")
    assert (asked.status, asked.out) == (2, "")
    assert "--header" in asked.err
    assert ok("stateprep --values d.csv --header").out == ok("stateprep --values plain.csv").out
    assert "first 1949" in said(ok("stateprep --values d.csv --no-header"))
    assert "goes with --values" in qaa("stateprep -n 2 --no-header").err
