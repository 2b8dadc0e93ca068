import json

import numpy as np
import pandas as pd
import pytest

from cpdbench.monitor import many

STEPS = {f"host {at}": 20 + 5 * at for at in range(12)}


@pytest.fixture
def frame():
    rng = np.random.default_rng(3)
    columns = {
        name: rng.standard_normal(100) + 9 * (np.arange(100) >= at) for name, at in STEPS.items()
    }
    return pd.DataFrame(columns, pd.date_range("2024-01-01", periods=100, name="day"))


def changes(result):
    assert result.exit_code == 0, result.output
    return {event["series"]: event["change_point"] for event in json.loads(result.stdout)["events"]}


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_every_column_is_a_series(cli, frame, suffix):
    getattr(frame, f"to_{suffix}")(f"hosts.{suffix}")
    result = cli("detect", f"hosts.{suffix}", "--method=max_t", f"--out=events.{suffix}")
    assert "12 changes in 12 of 12 series" in result.stdout and "--column" in result.stdout
    events = getattr(pd, f"read_{suffix}")(f"events.{suffix}").set_index("series")
    assert events["change_point"].to_dict() == STEPS
    assert events["change_time"]["host 0"] == "2024-01-21"


def test_bad_columns_are_reported_and_the_rest_go_on(cli, frame):
    gappy = frame["host 0"].mask(np.arange(100) == 7)
    frame.assign(gappy=gappy, empty=np.nan, words="up", short=gappy[:1]).to_csv("hosts.csv")
    result = cli("detect", "hosts.csv", "--method=max_t", "--json")
    assert changes(result) == STEPS
    assert set(json.loads(result.stdout)["failed"]) == {"gappy", "empty", "words", "short"}
    assert "left out 'gappy': line 9" in result.stderr
    result = cli("detect", "hosts.csv", "--method=max_t", "--json", "--skip-gaps")
    assert changes(result) == {**STEPS, "gappy": 20}
    assert "the series has 1" in json.loads(result.stdout)["failed"]["short"]


def test_with_no_usable_column_it_fails(cli, frame):
    frame.mask(frame > 8).to_csv("hosts.csv")
    result = cli("detect", "hosts.csv", "--method=max_t")
    assert result.exit_code == 2 and "no column can be used" in result.stderr


@pytest.mark.parametrize("processes_from", [np.inf, 0], ids=["threads", "processes"])
def test_workers_change_neither_events_nor_warnings(cli, frame, monkeypatch, processes_from):
    frame = frame.abs()
    frame.iloc[90, 9] = -1
    frame.to_csv("hosts.csv")
    words = ["detect", "hosts.csv", "--method=bocpd", "--set=model=exponential", "--set=learn=10"]
    alone = cli(*words, "--jobs=1")
    monkeypatch.setattr(many, "_BATCH_SECONDS", 0)
    monkeypatch.setattr(many, "_WORTH_PROCESSES_SECONDS", processes_from)
    shared = cli(*words, "--jobs=2")
    assert (shared.stdout, shared.stderr) == (alone.stdout, alone.stderr)
    assert "warning: 'host 9'" in shared.stderr


def test_columns_can_be_chosen_and_a_plot_needs_one(cli, frame):
    frame.to_csv("hosts.csv")
    words = ["detect", "hosts.csv", "--method=max_t", "--json", "--column=host 1"]
    assert json.loads(cli(*words).stdout)["change_points"] == [25]
    assert changes(cli(*words, "--column=host 2")) == {"host 1": 25, "host 2": 30}
    refusal = cli("detect", "hosts.csv", "--method=max_t", "--plot=hosts.png")
    assert refusal.exit_code == 2 and "--column" in refusal.stderr


def test_names_stay_text(cli, frame):
    frame.iloc[:, :3].set_axis(["=1+1", "Объём", "a\x1b[2Jb"], axis=1).to_csv("hosts.csv")
    assert "\x1b" not in cli("detect", "hosts.csv", "--method=max_t").stdout
    cli("detect", "hosts.csv", "--method=max_t", "--out=events.csv")
    assert pd.read_csv("events.csv")["series"].tolist()[:2] == ["'=1+1", "Объём"]
    names = ["007", 'a,"b"\nc', "NA"]
    frame.iloc[:, :3].set_axis(names, axis=1).to_parquet("hosts.parquet")
    cli("detect", "hosts.parquet", "--method=max_t", "--out=events.parquet")
    assert pd.read_parquet("events.parquet")["series"].tolist() == names


def test_no_events_make_an_empty_table(cli, frame):
    frame.to_csv("hosts.csv")
    cli("detect", "hosts.csv", "--method=never", "--out=events.parquet")
    assert pd.read_parquet("events.parquet").shape == (0, 5)
