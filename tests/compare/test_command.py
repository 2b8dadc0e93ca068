import json

import pytest

import cpdbench

NORMAL = {"process": "normal"}
SHIFT = {"length": 120, "change_at": 60, "before": NORMAL, "after": {**NORMAL, "mean": 1}}
CONFIG = {
    "runs": 400,
    "calibration": {"runs": 4000},
    "scenarios": [{"name": "shift", **SHIFT}, {"name": "quiet", "length": 120, "before": NORMAL}],
    "detectors": [
        {"name": "cusum", "method": "cusum", "alpha": [0.05, 0.2]},
        {"name": "single", "method": "shewhart", "window": 1, "alpha": [0.2, 0.05, 0.1]},
        {"name": "strict", "method": "cusum", "threshold": 6},
        {"name": "twin", "method": "cusum", "threshold": 6},
        {"name": "lax", "method": "cusum", "threshold": [2, 3]},
        {"name": "offline", "method": "max_t", "threshold": 3, "scenarios": ["shift"]},
        {"name": "elsewhere", "method": "max_t", "threshold": 3, "scenarios": ["quiet"]},
    ],
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    return folder, cpdbench.run(CONFIG, folder, jobs=1, report=False)


@pytest.fixture
def compare(cli, study):
    def as_json(*arguments):
        result = cli("compare", study[0], *arguments, "--json")
        assert result.exit_code == 0, result.output
        content = json.loads(result.stdout)
        assert result.stderr == "".join(f"warning: {text}\n" for text in content["warnings"])
        return content["differences"], content["warnings"]

    return as_json


def test_common_levels_are_paired_and_agree_with_the_summary(compare, study):
    rows, warnings = compare("cusum", "single")
    values = study[1].set_index(["scenario", "detector", "alpha", "metric"])["value"].to_dict()
    for row in rows:
        assert row["level_a"] == row["level_b"]
        a, b = (
            values[row["scenario"], name, row["level_a"]["alpha"], row["metric"]]
            for name in ("cusum", "single")
        )
        assert (row["a"], row["b"], row["difference"]) == pytest.approx((a, b, a - b))
    verdicts = {(row["level_a"]["alpha"], row["metric"]): row["verdict"] for row in rows}
    assert {alpha for alpha, _ in verdicts} == {0.05, 0.2}
    assert verdicts[0.05, "tpr"] == verdicts[0.05, "delay"] == "A better"
    assert warnings == []


def test_swapping_the_detectors_mirrors_the_result(compare):
    options = "--metric", "delay", "--metric", "tpr", "--level-a", "alpha=1/20"
    forth, back = compare("cusum", "single", *options)[0], compare("single", "cusum", *options)[0]
    assert [row["low"] for row in forth] == pytest.approx([-row["high"] for row in back])
    assert [row["verdict"] for row in back] == ["B better"] * 2


def test_intervals_widen_with_the_number_of_rows(compare):
    options = "cusum", "single", "--level-a", "alpha=0.05", "--scenario", "shift"
    (alone,), _ = compare(*options, "--metric", "delay")
    rows, _ = compare(*options)
    (among_others,) = (row for row in rows if row["metric"] == "delay")
    assert alone["high"] - alone["difference"] == pytest.approx(1.96 * alone["se"], rel=0.02)
    assert among_others["high"] - among_others["difference"] > 2.6 * alone["se"]


def test_a_detector_does_not_differ_from_its_twin(compare):
    rows, warnings = compare("strict", "twin")
    assert {(row["difference"], row["verdict"]) for row in rows} == {(0, "no clear difference")}
    assert warnings == []


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("strict lax --level-b threshold=2 --metric delay", "differ: significance is 0."),
        ("lax lax --level-a threshold=2 --level-b threshold=3", "differ: significance is"),
        ("cusum single --level-a alpha=0.05 --level-b alpha=0.1", "(alpha=0.1) differ. "),
        ("offline strict", "are unknown"),
    ],
)
def test_unequal_false_alarms_get_a_warning(compare, arguments, warning):
    (message,) = compare(*arguments.split())[1]
    assert warning in message


def test_cells_of_unequal_length_are_paired_on_the_runs_in_common(cli, tmp_path):
    config = {
        "runs": 100,
        "precision": {"width": 0.1, "metrics": ["power"]},
        "scenarios": [SHIFT],
        "detectors": [
            CONFIG["detectors"][2],
            {"method": "shewhart", "window": 1, "threshold": 3.3},
        ],
    }
    summary = cpdbench.run(config, tmp_path, jobs=1, report=False)
    fewer, more = sorted(summary.query("metric == 'power'")["runs"])
    result = cli("compare", tmp_path, "strict", "shewhart", "--metric", "power", "--json")
    assert json.loads(result.stdout)["differences"][0]["runs"] == fewer < more


def test_the_table(cli, study):
    text = cli("compare", study[0], "cusum", "single", "--metric", "tpr").stdout
    assert "shift (alpha=0.05)\n  tpr " in text
    assert text.endswith("A better: 2. The 2 intervals hold together with 95% confidence.\n")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("cusum singel", "did you mean 'single'"),
        ("cusum cusum", "are both 'cusum'"),
        ("strict lax", "give --level-b for lax (threshold=2, threshold=3)"),
        ("strict lax --level-b threshold=4", "Choose from: threshold=2, threshold=3"),
        ("strict lax --level-b 2", "expected alpha=0.05"),
        ("strict lax --level-b treshold=2", "did you mean 'threshold'"),
        ("strict twin --metric dealy", "did you mean 'delay'"),
        ("strict twin --metric delay_median", "no run-by-run values"),
        ("strict twin --scenario shfit", "did you mean 'shift'"),
        ("offline elsewhere", "no scenario in common"),
    ],
)
def test_mistakes_are_named(cli, study, arguments, cause):
    result = cli("compare", study[0], *arguments.split())
    assert result.exit_code == 2
    assert cause in result.stderr


def test_a_folder_without_results(cli, tmp_path):
    assert cli("compare", tmp_path, "a", "b").exit_code == 2
