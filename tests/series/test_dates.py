import pytest

from cpdbench.series.dates import read_date
from tests.series.sample import DATES, DAYS, VALUES, load, table

SPELLINGS = [
    "%d.%m.%Y",
    "%d.%m.%y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%m/%d/%y",
    "%d-%m-%Y",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%Y%m%d",
    "%d %b %Y",
    "%d-%b-%y",
    "%d%b%Y",
    "%B %d, %Y",
    "%A, %d %B %Y",
]


def dated(labels, name="date"):
    rows = zip(labels, VALUES, strict=False)
    return "\n".join([f"{name};value", *(f"{label};{value}" for label, value in rows)])


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_spelling_gives_the_iso_dates(tmp_path, spelling):
    assert load(tmp_path, dated(day.strftime(spelling) for day in DAYS)).times == DATES


@pytest.mark.parametrize(
    ("first", "step"), [(45292, 1), (1704067200, 86400), (1704067200000, 86400000)]
)
def test_spreadsheet_days_and_unix_times(tmp_path, first, step):
    assert load(tmp_path, dated(first + step * day for day in range(60))).times == DATES


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("31 января 2024 г.", "2024-01-31"),
        ("3. März 2024", "2024-03-03"),
        ("March 3rd, 2024", "2024-03-03"),
        ("2024年1月31日", "2024-01-31"),
        ("Jan-24", "2024-01"),
        ("2024M02", "2024-02"),
        ("Q3 2024", "2024-Q3"),
        ("2024-W05", "2024-W05"),
        ("1/31/2024 12:05 AM", "2024-01-31 00:05:00"),
        ("1/31/2024 1:05:09 PM", "2024-01-31 13:05:09"),
        ("Wed Jan 31 10:00:00 UTC 2024", "2024-01-31 10:00:00 UTC"),
        ("31/Jan/2024:10:00:00 +0300", "2024-01-31 10:00:00+03:00"),
        ("20240131T100000", "2024-01-31 10:00:00"),
        ("2/30/2024", None),
        ("sensor 12", None),
        ("1871 3", None),
    ],
)
def test_one_date(text, label):
    moment = read_date(text, day_first=False)
    assert (moment and moment.label) == label


@pytest.mark.parametrize("spelling", ["01/{month:02}/{year}", "{month}/1/{year}"])
def test_the_first_of_each_month(tmp_path, spelling):
    months = [{"year": 2020 + at // 12, "month": at % 12 + 1} for at in range(60)]
    times = load(tmp_path, dated(spelling.format(**month) for month in months)).times
    assert times == ["{year}-{month:02}-01".format(**month) for month in months]


def test_dates_that_read_both_ways_stay_as_written(tmp_path):
    text = dated(f"0{day}/02/2024" for day in range(1, 8))
    assert load(tmp_path, text).times[2] == "03/02/2024"
    assert load(tmp_path, text, date_order="dmy").times[2] == "2024-02-03"
    assert load(tmp_path, text, date_order="mdy").times[2] == "2024-03-02"


def test_offsets_keep_the_end_of_summer_time_in_order(tmp_path):
    labels = [f"2024-10-27T02:{at}" for at in ("00:00+02:00", "30:00+02:00", "00:00+01:00")]
    assert load(tmp_path, dated(labels)).times == labels


@pytest.mark.parametrize(
    ("row", "head", "second"),
    [
        ("19{at:02},{value}", "year,value\n", "1901"),
        ("19{at:02},{value}", "", "1901"),
        ("{at},19{at:02},{value}", "", "1901"),
        ("{day:%d.%m.%Y},9:30,{value}", "Date,Time,value\n", "2024-01-02 09:30:00"),
        ("{day} 09:30:00 {value}", "", "2024-01-02 09:30:00"),
        ("23:{at:02},{value}", "", "23:01"),
        ("lot {at},{value}", "lot,value\n", "lot 1"),
        ("{at}.5,{value}", "x,value\n", "1.5"),
    ],
)
def test_other_labels(tmp_path, row, head, second):
    series = load(tmp_path, table(row, head))
    assert (series.times[1], series.values.tolist()) == (second, VALUES.tolist())
