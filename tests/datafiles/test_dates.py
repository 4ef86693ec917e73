import pytest

from qaa_cli.datafiles import read_samples
from qaa_cli.errors import QaaError, QaaWarning


def table(dates):
    return "Date,Price\n" + "".join(f'"{date}",{at}.5\n' for at, date in enumerate(dates))


@pytest.mark.parametrize(
    ("dates", "days"),
    [
        (["2020-02-28", "2020-03-01", "2021-02-28"], [0, 2, 366]),
        (["2020/2/28", "2020/3/1"], [0, 2]),
        (["20200228", "20200301"], [0, 2]),
        (["28/02/2020", "01/03/2020"], [0, 2]),
        (["2/28/20", "3/1/20"], [0, 2]),
        (["31/12/20", "31/12/21"], [0, 365]),
        (["01.07.20", "01.07.21"], [0, 365]),
        (["01.02.2020", "01.03.2020"], [0, 29]),
        (["Feb 28, 2020", "Mar 1, 2020"], [0, 2]),
        (["28-Feb-2020", "01-Mar-2020"], [0, 2]),
        (["1949-01", "1949-02", "1949-03"], [0, 31, 59]),
        (["2020Q1", "2020Q2"], [0, 91]),
        (["2020-01-01 06:00", "2020-01-02 18:00"], [0, 1.5]),
        (["1/13/2020 6:00 AM", "1/14/2020 6:00 PM"], [0, 1.5]),
        (["2020-01-01T00:00:00Z", "2020-01-01T12:00:00+06:00"], [0, 0.25]),
        (["06:00", "18:00"], [0, 0.5]),
    ],
)
def test_dates_count_days(save, dates, days):
    assert read_samples(save(table(dates)))[0].tolist() == days


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("Price,Date\n7,2020-01-03\n5,2020-01-01\n", None),
        (",v\n2020-01-03,7\n2020-01-01,5\n", None),
        ("Date,Open,Close\n2020-01-03,1,7\n2020-01-01,2,5\n", "close"),
        ('{"v": {"2020-01-03": 7, "2020-01-01": 5}}', None),
        ('{"2020-01-03": {"v": 7}, "2020-01-01": {"v": 5}}', "v"),
        ('{"2020-01-03": 7, "2020-01-01": 5}', None),
        ('[{"t": "2020-01-03", "v": 7}, {"t": "2020-01-01", "v": 5}]', None),
    ],
)
def test_dates_are_x_wherever_they_stand(save, content, column):
    x, y = read_samples(save(content), column=column)
    assert (x.tolist(), y.tolist()) == ([0, 2], [5, 7])


def test_day_or_month_first_is_a_question(save):
    path = save(table(["01/01/2020", "01/02/2020"]))
    with pytest.raises(QaaError, match=r"line 3: .*--date-format '%d/%m/%Y' or '%m/%d/%Y'"):
        read_samples(path)
    assert read_samples(path, date_format="%d/%m/%Y")[0].tolist() == [0, 31]
    assert read_samples(path, date_format="%m/%d/%Y")[0].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("dates", "date_format", "message"),
    [
        (["2021-02-28", "2021-02-29"], None, "line 3: '2021-02-29' does not fit"),
        (["2021-02-28", ""], None, "line 3"),
        (["2021-02-28", "2021-03-01T00:00Z"], None, "time zone"),
        (["2021-02-28", "2021-03-01"], "%d%d", "line 2: .*--date-format"),
    ],
)
def test_bad_dates(save, dates, date_format, message):
    with pytest.raises(QaaError, match=message):
        read_samples(save(table(dates)), date_format=date_format)


@pytest.mark.parametrize(
    ("dates", "date_format", "message"),
    [
        (["23:40", "23:50", "00:00", "00:10"], None, "line 4: .*midnight"),
        (["23:50", "00:10"], "%H:%M", "line 3: .*midnight"),
        (["00:10", "00:00", "23:50"], None, "line 4: .*midnight"),
        (["22:00", "06:00", "14:00", "23:00", "07:00", "15:00"], None, "midnight"),
        (["24/01/13", "24/01/14"], None, "'%d/%m/%y' or '%y/%m/%d'"),
        (["12:40", "12:50", "1:00"], None, "line 4: .*add the date"),
        (["15/01/67", "15/01/68", "15/01/69", "15/01/70"], None, "line 4: .*four digits"),
        (["15/01/68", "15/01/69"], "%d/%m/%y", "four digits"),
        (["30 Dec", "31 Dec", "01 Jan"], "%d %b", "line 4: .*add the year"),
        (["24-01-13", "24-01-14", "24-01-16"], None, "'%d-%m-%y' or '%y-%m-%d'"),
        (["23.12.30", "24.01.02", "24.12.20"], None, "'%d.%m.%y' or '%y.%m.%d'"),
    ],
)
def test_dates_that_leave_their_order_open_are_a_question(save, dates, date_format, message):
    with pytest.raises(QaaError, match=message):
        read_samples(save(table(dates)), date_format=date_format)


@pytest.mark.parametrize(
    ("dates", "message", "days"),
    [
        (["13-01-24", "14-01-24"], "more than one order", [0, 1]),
        (["03-Aug-24", "03-Aug-25"], "more than one order", [0, 365]),
        (
            ["06:00", "00:00", "12:00", "03:00", "09:00"],
            "in no order",
            [0, 1 / 8, 1 / 4, 3 / 8, 0.5],
        ),
    ],
)
def test_the_usual_reading_is_announced_where_another_fits(save, dates, message, days):
    with pytest.warns(QaaWarning, match=message):
        assert read_samples(save(table(dates)))[0].tolist() == days


def test_short_dates_whose_order_is_plain(save):
    assert read_samples(save(table(["13/01/24", "16/01/24"])))[0].tolist() == [0, 3]
    assert read_samples(save(table(["12:00", "06:00"])))[1].tolist() == [1.5, 0.5]
    path = save(table(["24-01-13", "24-01-16"]))
    assert read_samples(path, date_format="%y-%m-%d")[0].tolist() == [0, 3]


@pytest.mark.parametrize("dates", [("2020-01-01", "2020-01-03"), (20200101, 20200103), (0, 2)])
def test_the_date_is_x_even_behind_other_numbers(save, dates):
    path = save("Volume,Close,Open,Date\n900,5,1,{}\n300,7,2,{}\n".format(*dates))
    assert [axis.tolist() for axis in read_samples(path, column="Close")] == [[0, 2], [5, 7]]
