import pytest

from qaa_cli.datafiles import parse_numbers
from qaa_cli.errors import QaaError


@pytest.mark.parametrize(
    "text", ["1, -0.5, 2e-3", "1,-0.5,0.002", " [1 −0.5  2E-3] ", "(1; -1/2; 1 / 500)"]
)
def test_option_lists(text):
    assert parse_numbers(text, "--coeffs") == [1, -0.5, 0.002]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[]", "is empty"),
        ("1,,2", "entry 2 is empty"),
        ("1,2,", "entry 3 is empty"),
        ("1,nan", "entry 2, 'nan'"),
        ("1/0", "not finite"),
        ("1e999", "not finite"),
        ("1+2j", "not a real"),
        ("1 - 2", "entry 2"),
        ("0,5; 1,5", "'0,5' may be one number or two"),
    ],
)
def test_bad_option_lists(text, message):
    with pytest.raises(QaaError, match=f"^--coeffs.*{message}"):
        parse_numbers(text, "--coeffs")
