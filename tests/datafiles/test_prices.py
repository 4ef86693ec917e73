"""Prices: with a currency, and as yfinance and pandas save their history."""

import json

import pytest

from qaa_cli.datafiles import read_samples, read_values, read_vector
from qaa_cli.errors import QaaError

pytestmark = pytest.mark.filterwarnings("error")

DAYS, CLOSE = [0, 3, 4], [191.38, 190.5, 192]
DATES = ["2024-01-05", "2024-01-08", "2024-01-09"]
TIMES = [1704412800000, 1704672000000, 1704758400000]


def history(heading, row):
    return heading + "".join(row.format(*pair) + "\n" for pair in zip(DATES, CLOSE, strict=True))


def keyed(keys, values=CLOSE):
    return dict(zip(keys, values, strict=True))


TWO_TICKERS = history("Price,Close,Close\nTicker,0700.HK,AAPL\nDate,,\n", "{},,{}")


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (history("Price,Close\nTicker,X\nDate,\n", "{},{}"), None),
        (
            history("Price,Close,Volume\nTicker,X,X\nDatetime,,\n", "{} 14:30:00+00:00,{},9"),
            "Close",
        ),
        (history("Price,Close,\nTicker,X,\nDate,,\n", "{},{},"), None),
        (history("Ticker,X,X\nPrice,Open,Close\nDate,,\n", "{},9,{}"), "close"),
        (history("Date,Close,Volume\n,X,X\n", "{},{},9"), "Close"),
        (history("Date,Close,Dividends,Stock Splits\n", "{} 00:00:00-05:00,{},0.0,0.0"), "Close"),
        (history("Date,Close/Last,Volume\n", "{},${},9"), "Close/Last"),
        (history("Date,Close,Volume\n,0700.HK,0700.HK\n", "{},{},9"), "Close 0700.HK"),
        (history("Close,Date\n7203.T,\n", "{1},{0}"), None),
        (history("Price,Mean,Close\nTicker,,X\nDate,,\n", "{},9,{}"), "Close"),
        (history("Price,Close,Close\nTicker,X,Y\nDate,,\n", "{},9,{}"), "Close Y"),
        (TWO_TICKERS, "AAPL"),
        (TWO_TICKERS, "Close AAPL"),
        (TWO_TICKERS, "aapl,close"),
        (keyed(DATES), None),
        (keyed(TIMES), "1"),
        (keyed([time // 1000 for time in TIMES]), "1"),
        ({"Close": keyed(TIMES)}, None),
        ({"('Close', 'A')": keyed(TIMES, DAYS), "('Close', 'B')": keyed(TIMES)}, "Close B"),
        (keyed(TIMES, [{"Open": 9, "Close": close} for close in CLOSE]), "Close"),
        ({"columns": ["Close"], "index": TIMES, "data": [[close] for close in CLOSE]}, None),
        ({"name": "Close", "index": DATES, "data": CLOSE}, None),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_a_price_history(save, content, column):
    path = save(content if isinstance(content, str) else json.dumps(content))
    assert read_values(path, column=column).tolist() == CLOSE
    assert read_vector(path, column=column).tolist() == CLOSE
    assert [axis.tolist() for axis in read_samples(path, column=column)] == [DAYS, CLOSE]


def test_several_tickers_need_a_full_name(save):
    with pytest.raises(QaaError, match=r"2 'Close 0700\.HK', 3 'Close AAPL'"):
        read_vector(save(TWO_TICKERS), column="Close")
    with pytest.raises(QaaError, match="line 4, column 2: empty cell"):
        read_vector(save(TWO_TICKERS), column="0700.HK")


def test_keys_that_may_be_dates_or_basis_states_are_a_question(save):
    path = save(json.dumps(keyed(TIMES)))
    with pytest.raises(QaaError, match="dates or basis states"):
        read_values(path)
    assert read_values(path, index_column="index").entries == keyed(TIMES)
    states = [2**20, 2**30, 2**40]
    assert read_values(save(json.dumps(keyed(states)))).entries == keyed(states)


def test_a_numeric_index_is_x_where_no_column_can_be(save):
    for content in (keyed([0, 0.5, 2]), keyed([0, 0.5, 2], [{"v": close} for close in CLOSE])):
        x, y = read_samples(save(json.dumps(content)))
        assert (x.tolist(), y.tolist()) == ([0, 0.5, 2], CLOSE)


@pytest.mark.parametrize(
    "prices", [("$1,234.50", "-$4"), ("EUR 1234.5", "EUR -4"), ("1.234,50 €", "−4 €")]
)
def test_a_currency_is_left_out(save, prices):
    path = save('n,price\n1,"{}"\n2,"{}"\n'.format(*prices))
    assert read_vector(path, column="price").tolist() == [1234.5, -4]
    with pytest.raises(QaaError, match="--column"):
        read_vector(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("price\n$3\n€4\n", "line 3: .*currency"),
        ("n,price\n1,pending\n2,pending\n", "may just number the rows"),
        ("id,price\n7,THB3\n5,THB4\n", "may just number the rows"),
        ("year,price\n2020,Rs 3\n2024,Rs 4\n", "may just number the rows"),
    ],
)
def test_doubtful_prices(save, content, message):
    with pytest.raises(QaaError, match=message):
        read_vector(save(content))
