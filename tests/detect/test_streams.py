import json
import subprocess
import sys
import threading

import numpy as np
import pytest

import cpdbench
from cpdbench.series.live import LiveTable
from cpdbench.series.options import ReadOptions
from tests.series.sample import VALUES, european, table, with_line

STEP = np.random.default_rng(4).standard_normal(300) + 8 * (np.arange(300) >= 150)
LINES = "".join(f"{value}\n" for value in STEP)
CHART = ["detect", "-", "--method=cusum", "--set=learn=20", "--set=threshold=10", "--json"]


def events(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_the_default_is_online_and_named(cli):
    result = cli("detect", "-", stdin=LINES)
    assert "bocpd (model: general" in result.stdout and "alarm at 15" in result.stdout
    assert events(cli("detect", "-", "--json", stdin=LINES))[0]["method"] == "bocpd"


def test_a_stream_gives_the_events_of_the_whole_series(cli):
    whole = cpdbench.detector("cusum", learn=20, threshold=10).detect(STEP)
    assert [event["alarm"] for event in events(cli(*CHART, stdin=LINES))] == whole.alarms != []


def test_an_event_is_printed_while_the_input_is_still_open():
    command = [sys.executable, "-m", "cpdbench", *CHART]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as child:
        giving_up = threading.Timer(300, child.kill)
        giving_up.start()
        child.stdin.write("".join(LINES.splitlines(keepends=True)[:152]))
        child.stdin.flush()
        line = child.stdout.readline()
        giving_up.cancel()
    assert json.loads(line)["alarm"] in (150, 151)
    assert child.returncode == 0


@pytest.mark.parametrize("size", [5, 64, 10_000])
@pytest.mark.parametrize(
    "content",
    [
        table().encode(),
        table("{value}", "").rstrip().encode(),
        table("{at} {value}", "").encode(),
        european(table("{value:.2f}", "")).encode(),
        european(table("{day};{value}", "Отчёт\n\nдата;объём\n", "Итого;1\n")).encode("utf-8-sig"),
        table(tail="\n,\n# end\ndate,value\n").replace("\n", "\r\n").encode("utf-16"),
    ],
    ids=range(6),
)
def test_rows_do_not_depend_on_how_the_bytes_arrive(content, size):
    chunks = (content[at : at + size] for at in range(0, len(content), size))
    live = LiveTable(chunks, ReadOptions())
    name = live.head.choose_one(None).name
    cells = [cell for sheet in live.sheets() for cell in sheet.column(name).cells]
    assert [float(cell.replace(",", ".")) for cell in cells] == VALUES.tolist()


def test_wide_rows_are_watched_together_and_a_bad_column_alone_stops(cli):
    text = with_line(
        table("{day},{value},-{value},{value}", "day,a,b,c\n"), 9, "2024-01-08,1200,-1200,"
    )
    result = cli(*CHART, stdin=text)
    found = [(event["series"], event["alarm"], event["alarm_time"]) for event in events(result)]
    assert found == [("a", 34, "2024-02-04"), ("b", 34, "2024-02-04")]
    assert result.exit_code == 0 and "stopped watching 'c': line 9" in result.stderr


def test_events_before_a_gap_are_not_lost(cli):
    text = with_line(with_line(LINES, 200, "oops"), 1, "1")
    result = cli(*CHART, stdin=text)
    assert result.exit_code == 2 and "line 200 (index 199)" in result.stderr
    assert events(result)[0]["alarm"] in (150, 151)
    skipped = cli(*CHART, "--skip-gaps", stdin=with_line(LINES, 100, "nan"))
    assert events(skipped)[0]["alarm"] in (150, 151)


def test_an_offline_method_says_that_it_waits(cli):
    result = cli("detect", "-", "--method=max_t", "--json", stdin=LINES)
    assert "waits for the end" in result.stderr
    assert json.loads(result.stdout)["change_points"] == [150]


@pytest.mark.parametrize(
    ("words", "stdin", "message"),
    [
        (["--set=alpha=0.05"], LINES, "takes arl"),
        ([], "", "no rows of numbers"),
        ([], "1\n2\n", "the series has 2"),
        (["--encoding=klingon"], LINES, "unknown encoding"),
    ],
    ids=range(4),
)
def test_a_mistake_exits_with_2(cli, words, stdin, message):
    result = cli("detect", "-", *words, stdin=stdin)
    assert result.exit_code == 2 and message in result.stderr
