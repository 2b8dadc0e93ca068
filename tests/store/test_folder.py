import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import cpdbench
from cpdbench.store.reading import read_outcomes, read_results
from tests.studies import QUIET, assert_same_results, blocks, row, run, study


def flip_a_bit(content):
    return content[:60] + bytes([content[60] ^ 1]) + content[61:]


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[: len(b) // 2], flip_a_bit])
def test_a_damaged_block_is_computed_again(tmp_path, damage):
    run(study(), tmp_path / "unbroken")
    out = shutil.copytree(tmp_path / "unbroken", tmp_path / "out")
    for path in (min(blocks(out)), out / "summary.parquet", out / "outcomes" / "part-0.parquet"):
        path.write_bytes(damage(path.read_bytes()))
    with pytest.warns(cpdbench.CpdbenchWarning, match="damaged"):
        run(study(), out)
    assert_same_results(tmp_path / "unbroken", out)


def test_users_files_are_left_alone(tmp_path):
    theirs = ["notes.txt", "tables/power.tex", "tables/mine.tex", "plots/a.pdf", "blocks/x/y"]
    for name in theirs:
        (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / name).write_text("mine")
    with pytest.warns(cpdbench.CpdbenchWarning, match="left alone"):
        run(study(), tmp_path)
    assert "toprule" in (tmp_path / "tables/power.cpdbench.tex").read_text()
    run(study([QUIET]), tmp_path)
    assert not (tmp_path / "tables/power.cpdbench.tex").exists()
    assert {(tmp_path / name).read_text() for name in theirs} == {"mine"}


def test_an_edited_table_is_kept(tmp_path):
    run(study(), tmp_path)
    (tmp_path / "tables/power.tex").write_text("polished")
    with pytest.warns(cpdbench.CpdbenchWarning, match="had been edited"):
        run(study(), tmp_path)
    assert (tmp_path / "tables/power.edited.tex").read_text() == "polished"


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("manifest.json", '{"app": "theirs"}', "not cpdbench's"),
        ("summary.parquet", "theirs", "would be overwritten"),
        ("manifest.json", '{"format_version": 2}', "newer cpdbench"),
    ],
)
def test_a_folder_that_is_not_ours_is_refused_untouched(tmp_path, name, content, expected):
    (tmp_path / name).write_text(content)
    with pytest.raises(cpdbench.InputError, match=expected):
        run(study(), tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: content}


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    run(study(), tmp_path / "out")
    (tmp_path / "thesis.txt").write_text("mine")
    path = tmp_path / "out" / "manifest.json"
    manifest = json.loads(path.read_text())
    manifest["files"] |= {"../thesis.txt": [], str(tmp_path / "thesis.txt"): []}
    path.write_text(json.dumps(manifest))
    run(study(), tmp_path / "out")
    assert (tmp_path / "thesis.txt").exists()


def test_the_manifest_resolves_defaults(tmp_path):
    run(study([QUIET]), tmp_path)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    assert manifest["detectors"][0]["parameters"]["k"] == 0.5
    assert manifest["scenarios"][0]["parameters"]["before"]["sd"] == 1
    assert manifest["versions"]["cpdbench"] == cpdbench.__version__


def test_format_1_opens_whole(cli, tmp_path):
    """The fixture was written by the first release. It is never regenerated."""
    folder = shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "old")
    results = read_results(folder)
    assert results.manifest["format_version"] == 1
    assert len(results.thresholds) and len(results.curves)
    stored = read_outcomes(folder, "shift", "cusum")
    assert row(results.summary, "tpr", scenario="shift", detector="cusum")["value"] == (
        stored["tpr"].mean()
    )
    assert len(pd.read_parquet(folder / "outcomes")) == 3 * 2 * 40
    assert cli("report", folder).exit_code == 0
    assert cli("compare", folder, "cusum", "ensemble").exit_code == 0
    assert cli("replay", folder, "--scenario", "shift", "--detector", "cusum").exit_code == 0
    model = folder / "models" / "shift-ensemble.json"
    assert cpdbench.detector("ensemble", trained=model).detect([0] * 60 + [5] * 20).alarms
