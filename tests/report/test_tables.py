import io
import re
from dataclasses import replace

import pandas as pd
import pytest

from cpdbench.errors import CpdbenchWarning
from cpdbench.report.tables import render_tables, study_grids
from cpdbench.report.view import View
from tests.report import studies


def spec(metric="power", **keys):
    usual = {"name": "t", "rows": [], "columns": [], "where": {}, "caption": None}
    return [usual | {"metric": [metric] if isinstance(metric, str) else metric} | keys]


def first_grid(results):
    return study_grids(View(results))[0]


def markdown_rows(results, name="t"):
    lines = render_tables(results)[f"tables/{name}.md"].decode().splitlines()
    rows = [re.split(r"(?<!\\)\|", line)[1:-1] for line in lines if line.startswith("|")]
    return [[cell.strip() for cell in row] for row in [rows[0], *rows[2:]]]


def test_without_tables_in_the_config_each_metric_gets_one():
    stems = ["power", "localisation_power", "fpr", "delay", "significance", "thresholds"]
    expected = {f"tables/{stem}.{suffix}" for stem in stems for suffix in ("tex", "csv", "md")}
    assert set(render_tables(studies.shifts())) == expected


def test_each_figure_stands_in_its_own_row_and_column():
    results = studies.pairs(tables=spec(rows=["before", "after"], columns=["threshold"]))
    header, *rows = markdown_rows(results)
    assert header == ["Before", "After", "threshold = 0.27", "threshold = 0.04"]
    truth = results.summary.set_index(["before", "after", "threshold"])["value"]
    assert len(rows) == 9
    for before, after, *figures in rows:
        shown = [float(figure.split()[0]) for figure in figures]
        assert shown == [truth[before, after, 0.27], truth[before, after, 0.04]]


KEYS = [[], ["before"], ["after", "threshold"], ["detector"], ["alpha"], ["metric", "scenario"]]


@pytest.mark.parametrize("rows", KEYS)
@pytest.mark.parametrize("columns", KEYS[:4])
def test_keys_left_out_never_merge_figures(rows, columns):
    for results in (
        studies.pairs(names=("a", "b"), tables=spec(rows=rows, columns=columns)),
        studies.shifts(tables=spec(["power", "delay"], rows=rows, columns=columns)),
    ):
        grid = first_grid(results)
        metrics = results.manifest["tables"][0]["metric"]
        assert len(grid.cells) == results.summary["metric"].isin(metrics).sum()
        assert "copy" not in grid.stub


def test_a_detector_is_named_even_where_its_threshold_alone_tells_it_apart():
    results = studies.pairs(names=("a", "b"), tables=spec(rows=["scenario"], columns=["threshold"]))
    rows = results.summary
    own = rows[(rows["detector"] == "a") == (rows["threshold"] == 0.27)]
    header = markdown_rows(replace(results, summary=own))[0]
    assert header == ["Scenario", "a, threshold = 0.27", "b, threshold = 0.04"]


def test_thresholds_that_read_alike_keep_their_own_cells():
    assert len(first_grid(studies.pairs(levels=(0.1, 0.1 + 1e-12))).cells) == 18


def test_calibrated_columns_are_headed_by_the_level_asked():
    tables = spec(rows=["after.mean"], columns=["threshold"], where={"detector": ["ewma"]})
    results = studies.shifts(tables=tables)
    assert markdown_rows(results)[0] == ["after.mean", "α = 0.1", "α = 0.05", "α = 0.01"]
    assert "detector ewma" in first_grid(results).note


def test_a_default_threshold_that_follows_the_scenario_has_one_column():
    results = studies.pairs(levels=(1,), tables=spec(rows=["scenario"], columns=["threshold"]))
    results.summary["threshold"] = range(9)
    assert markdown_rows(results)[0] == ["Scenario", "default"]


def test_where_matches_numbers_however_they_were_typed():
    grid = first_grid(studies.shifts(tables=spec(where={"after.mean": [1], "alpha": [0.05]})))
    assert grid.source[["after.mean", "alpha"]].to_numpy().tolist() == [[1, 0.05]] * 2


def test_a_table_with_no_rows_is_reported():
    with pytest.warns(CpdbenchWarning, match="table 't' is left out"):
        assert render_tables(studies.pairs(tables=spec(where={"before": ["cauchy"]}))) == {}


def test_doing_nothing_stays_beside_f1():
    results = studies.real_series(tables=spec("f1", where={"detector": ["pelt 1"]}))
    assert [row[0] for row in markdown_rows(results)[1:]] == ["pelt 1", "nothing"]


def test_delay_stands_beside_the_run_length_of_its_quiet_twin():
    rows = markdown_rows(studies.run_lengths(), "delay_against_arl")
    assert rows[0] == ["Detector", "Threshold", "Average run length, quiet", "Mean delay, shift"]
    assert rows[2] == ["cusum", "4", "328 (11)", "8.00 (0.10)"]


def test_csv_is_unrounded():
    results = studies.shifts()
    table = pd.read_csv(io.BytesIO(render_tables(results)["tables/delay.csv"]))
    truth = results.summary[results.summary["metric"] == "delay"]
    for key in ("threshold", "value", "se", "low", "high", "runs"):
        assert table[key].tolist() == pytest.approx(truth[key].tolist(), rel=1e-14)


def test_hostile_labels_stay_text_in_csv_and_markdown():
    results = studies.pairs(names=studies.HOSTILE)
    files = render_tables(results)
    names = pd.read_csv(io.BytesIO(files["tables/power.csv"]))["detector"].unique().tolist()
    assert names == ["'=1+1" if name == "=1+1" else name for name in studies.HOSTILE]
    assert b"<script" not in files["tables/power.md"]
    assert len({len(row) for row in markdown_rows(results, "power")}) == 1


def test_hostile_names_give_distinct_files_inside_the_folder():
    names = [*studies.HOSTILE, "Power", "power", "CON"]
    files = render_tables(studies.pairs(tables=[spec(name=name)[0] for name in names]))
    assert len({path.casefold() for path in files}) == 3 * len(names)
    assert all(re.fullmatch(r"tables/\w[\w-]*\.(tex|csv|md)", path) for path in files)


def test_the_note_says_what_where_has_fixed():
    results = studies.pairs(tables=spec(rows=["after"], where={"before": ["beta"]}))
    assert first_grid(results).note.startswith("For detector bocpd, before = beta.")


def test_two_methods_are_named_even_where_a_swept_value_tells_them_apart():
    tables = spec(rows=["scenario"], columns=["detector.learn"])
    results = studies.pairs(names="ab", levels=(1,), tables=tables, sweeps=["detector.learn"])
    results.summary["detector.learn"] = results.summary["detector"].map({"a": 20, "b": 50})
    assert markdown_rows(results)[0] == ["Scenario", "a, learn = 20", "b, learn = 50"]
