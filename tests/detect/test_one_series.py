import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cpdbench
from cpdbench.errors import InputError
from cpdbench.monitor.segments import describe_segments
from cpdbench.monitor.setup import parse_settings
from tests.series.sample import VALUES, table, with_line

SEASONAL = ["--method=cusum", "--set=threshold=12", "--set=filter={method: seasonal, period: 24}"]


@pytest.fixture
def detect(cli):
    Path("flow.csv").write_text(table())
    return lambda *words, file="flow.csv": cli("detect", file, *words)


def answer(result):
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_the_default_finds_and_describes_a_step(detect):
    found = answer(detect("--json"))
    assert (found["method"], found["change_points"]) == ("auto", [33])
    assert found["change_times"] == ["2024-02-03"]
    assert found["notes"]
    for segment, part in zip(found["segments"], (VALUES[:33], VALUES[33:]), strict=True):
        assert segment["end"] - segment["start"] + 1 == len(part)
        assert [segment["level"], segment["spread"]] == pytest.approx(
            [part.mean(), part.std(ddof=1)]
        )


def test_the_text_says_what_the_level_refers_to(detect):
    text = detect("--method=max_t", "--set=alpha=0.01").stdout
    assert "alpha 0.01" in text and "60 values of normal noise" in text
    assert "33 (2024-02-03)" in text


def test_a_chart_learns_what_it_is_not_given(detect):
    assert "cusum (learn: 12)" in detect("--method=cusum").stdout
    given = answer(detect("--method=cusum", "--set=mean=1200", "--set=sd=20", "--json"))
    assert given["parameters"] == {"mean": 1200, "sd": 20}
    assert given["alarms"][0] == 33


def test_no_change_is_a_result(detect):
    Path("flat.csv").write_text("0\n" * 100)
    result = detect(file="flat.csv")
    assert result.exit_code == 0 and "No change found" in result.stdout


def test_skipped_gaps_keep_the_indices(detect):
    Path("flow.csv").write_text(with_line(table(), 5, "2024-01-04,"))
    refusal = detect("--method=max_t")
    assert refusal.exit_code == 2 and "line 5" in refusal.stderr and "--skip-gaps" in refusal.stderr
    found = answer(detect("--method=max_t", "--skip-gaps", "--json"))
    assert (found["change_points"], found["skipped"]) == ([33], 1)


def test_rows_left_out_do_not_put_a_seasonal_filter_out_of_step(detect):
    hours = np.arange(24 * 30)
    values = 100 + 10 * np.sin(2 * np.pi * hours / 24) - 8 * (hours >= 700)
    values += np.random.default_rng(1).standard_normal(len(hours))
    times = pd.date_range("2024-01-01", periods=len(hours), freq="h", name="time")
    pd.Series(values, times, name="load").drop(times[500:507]).to_csv("load.csv")
    refusal = detect(*SEASONAL, file="load.csv")
    assert refusal.exit_code == 2 and "line 502" in refusal.stderr
    found = answer(detect(*SEASONAL, "--skip-gaps", "--json", "--plot=load.png", file="load.csv"))
    assert 693 <= found["alarms"][0] <= 696
    assert "evenly spaced" in detect("--method=max_t", file="load.csv").stderr


def test_a_plot_and_a_table_are_saved(detect):
    Path("flow.csv").write_text(with_line(table(), 5, "2024-01-04,"))
    words = ["--method=bocpd", "--set=learn=15", "--skip-gaps", "--plot=a/b.svg", "--out=e.csv"]
    found = answer(detect(*words, "--json"))
    assert "<svg" in Path("a/b.svg").read_text(encoding="utf-8")
    assert pd.read_csv("e.csv")["alarm"].tolist() == found["alarms"] != []


def test_an_ensemble_trained_on_a_labelled_file_is_used(detect):
    faulty = np.arange(2000) % 400 >= 300
    values = np.random.default_rng(5).standard_normal(2000) + 4 * faulty
    pd.DataFrame({"value": values, "fault": faulty}).to_csv("pump.csv")
    study = {
        "scenarios": [{"name": "pump", "data": {"path": "pump.csv", "labels": "fault"}}],
        "detectors": [{"method": "ensemble", "rule": "majority"}],
    }
    cpdbench.run(study, "study", jobs=1, report=False)
    (model,) = Path("study/models").glob("*.json")
    found = answer(detect(f"--set=trained={model}", "--json", file="pump.csv"))
    assert found["method"] == "ensemble"
    assert any(1900 <= alarm < 1920 for alarm in found["alarms"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--method=cusom"], "did you mean 'cusum'"),
        (["--method=cusum", "--set=treshold=4"], "did you mean 'threshold'"),
        (["--set=k=1"], "Without --method, the detector is auto"),
        (["--set=arl=500"], "--method cusum"),
        (["--set=alpha"], "KEY=VALUE"),
        (["--set=filter={method"], "not valid YAML"),
        (["--set=filter.period=7"], "filter.method"),
        (["--method=max_t", "--set=method=pelt"], "twice"),
        (["--method=bocpd", "--set=learn=100"], "101 values, and the series has 60"),
        (["--method=ensemble"], "trained"),
        (["--column=valu"], "did you mean 'value'"),
        (["--column=date"], "holds no numbers"),
        (["--delimiter=ab"], "--delimiter"),
        (["--plot=flow.txt"], "suffix"),
        (["--out=events.doc"], "suffix"),
        (["--out=flow.csv"], "the file being read"),
    ],
)
def test_a_mistake_exits_with_2(detect, words, message):
    result = detect(*words)
    assert result.exit_code == 2 and message in result.stderr
    assert not result.stdout and Path("flow.csv").read_text() == table()


def test_dotted_keys_reach_into_mappings():
    whole = {"filter": {"method": "seasonal", "period": 48}}
    assert parse_settings(["filter={method: seasonal, period: 48}"]) == whole
    assert parse_settings(["filter=seasonal", "filter.period=48"]) == whole
    assert parse_settings(["filter.period=48", "filter=seasonal"]) == whole
    with pytest.raises(InputError, match="needs a value"):
        parse_settings(["alpha="])


@pytest.mark.parametrize("unit", [1, 1e-300, 1e300])
def test_a_sloping_segment_is_described_by_its_line(unit):
    time = np.arange(50)
    values = 0.5 * time + np.random.default_rng(2).standard_normal(50)
    (slope, _), (squares,), *_ = np.polyfit(time, values, 1, full=True)
    (segment,) = describe_segments(values * unit, [0, 50])
    assert [segment.slope / unit, segment.spread / unit] == pytest.approx(
        [slope, (squares / 48) ** 0.5]
    )


def test_the_nile_and_the_well_log(detect, data_folder):
    for name in ("nile", "well_log"):
        content = json.loads((data_folder / "tcpd" / f"{name}.json").read_text())
        pd.DataFrame({"value": content["series"][0]["raw"]}).to_csv(f"{name}.csv", index=False)
    nile = answer(detect("--method=max_t", "--set=alpha=0.01", "--json", file="nile.csv"))
    assert nile["change_points"] == [28]
    words = ["--method=bocpd", "--set=model=gaussian", "--set=learn=15", "--json"]
    found = np.array(answer(detect(*words, file="well_log.csv"))["change_points"])
    agreed = [179, 255, 281, 311, 343, 402, 412, 422, 432]
    assert sum(np.abs(found - change).min() <= 5 for change in agreed) >= 4
