"""Where a file is ambiguous or flawed, the message names the cause and what settles it."""

import numpy as np
import pytest

from cpdbench.errors import CpdbenchWarning, InputError
from cpdbench.series.source import SeriesFile
from tests.series.sample import DATES, VALUES, european, load, table, with_line


def test_which_column(tmp_path):
    text = table("{day},{value},-{value}", "date,Flow,level\n")
    with pytest.raises(InputError, match=r"which column.*'Flow', 'level'.*`column`"):
        load(tmp_path, text)
    with pytest.raises(InputError, match="did you mean 'level'"):
        load(tmp_path, text, column="levl")
    assert load(tmp_path, text, column="flow").values[0] == VALUES[0]
    assert load(tmp_path, text, column=2).values[0] == -VALUES[0]


def test_a_column_called_time_may_be_the_series(tmp_path):
    assert load(tmp_path, table("{nth},{value}", "run,time\n")).name == "time"
    with pytest.raises(InputError, match="'flow', 'total time'"):
        load(tmp_path, table("{day},{value},{at}{at}", "date,flow,total time\n"))


@pytest.mark.parametrize("line", [2, 12, 60])
@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "inf", "#DIV/0!", "about 12", "1_2"])
@pytest.mark.parametrize("dated", [True, False])
def test_a_gap_is_named_by_line_and_index(tmp_path, dated, cell, line):
    if dated:
        text = with_line(table(), line, f"{DATES[line - 2]},{cell}")
    else:
        text = with_line(table("{value}", "value\n"), line, cell or '""')
    with pytest.raises(InputError, match=rf"line {line} \(index {line - 2}\).*skip_gaps"):
        load(tmp_path, text)
    kept = load(tmp_path, text, skip_gaps=True).values
    assert kept.tolist() == np.delete(VALUES, line - 2).tolist()


def test_an_empty_line_in_a_lone_column_may_be_a_gap(tmp_path):
    with pytest.warns(CpdbenchWarning, match="line 5.*skip_gaps"):
        assert len(load(tmp_path, with_line(table("{value}", ""), 5, "")).values) == 59


def test_times_from_newest_to_oldest(tmp_path):
    text = "\n".join(table(head="").split()[::-1])
    with pytest.raises(InputError, match=r"newest to oldest.*line 2.*order: time.*order: file"):
        load(tmp_path, text)
    assert load(tmp_path, text, order="time").values.tolist() == VALUES.tolist()
    assert load(tmp_path, text, order="time").times == DATES
    assert load(tmp_path, text, order="file").times == DATES[::-1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_line(table(), 9, "2023-05-05,1"), "not sorted: 2023-05-05 in line 9"),
        (with_line(table(), 9, "2024-13-45,1"), "line 9: '2024-13-45'.*not a time"),
        (
            table("{day},a,{value}\n{day},b,1", "date,host,value\n"),
            "line 3 repeats.*several series",
        ),
        (with_line(table(), 9, "2024-01-08,12,5"), "line 9 has 3 cells"),
        (european(table("{day}.{value}", "date.value\n")), "line 2 has 3 cells"),
        (with_line(table(), 9, '2024-01-08,"12'), "line 9 opens a quote"),
        (table("{day},", "date,value\n"), "none of the columns"),
        (table("19{at:02},", "year,value\n"), "none of the columns"),
        (table("{at},{value} kg", "t,mass\n"), "none of the columns"),
        ("date,value\n", "no rows of numbers"),
        ("", "empty"),
        (bytes(range(1, 200)), "not text"),
        (b"PAR1\x15 and no more", "cannot be read as Parquet"),
        (b"PK\x03\x04", "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        ('{"a": 1}', "holds no"),
        ('{"a": [1,', "not valid JSON"),
    ],
    ids=lambda case: case[:20] if isinstance(case, str) else "bytes",
)
def test_a_flaw_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, content)


def test_one_number_or_two(tmp_path):
    text = "12,5\n14,3\n11,8\n19,1\n"
    with pytest.raises(InputError, match=r"one number or several.*delimiter"):
        load(tmp_path, text)
    assert load(tmp_path, text, decimal=",").values.tolist() == [12.5, 14.3, 11.8, 19.1]
    assert load(tmp_path, text, delimiter=",", column=1).values.tolist() == [5, 3, 8, 1]


def test_tenths_after_a_comma_are_guessed_aloud(tmp_path):
    with pytest.warns(CpdbenchWarning, match="read as one number"):
        series = load(tmp_path, european(table("{value}", "", values=VALUES.round(1))))
    assert series.values.tolist() == VALUES.round(1).tolist()


def test_the_header_can_be_named_by_its_line(tmp_path):
    assert load(tmp_path, "1\n2\nflow\n5\n7\n6\n", header=3).values.tolist() == [5, 7, 6]


def test_a_file_that_is_not_there(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            SeriesFile.parse(str(path)).load()
