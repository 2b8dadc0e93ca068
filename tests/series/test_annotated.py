import json

import numpy as np
import pytest

from cpdbench.errors import CpdbenchWarning, InputError
from cpdbench.series.annotated import AnnotatedData
from tests.series.sample import VALUES, table, with_line


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Writes files beside flow.csv, and loads what the keys say."""
    monkeypatch.chdir(tmp_path)

    def write_and_load(files=None, **keys):
        for name, content in {"flow.csv": table(), **(files or {})}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            text = content if isinstance(content, str) else json.dumps(content)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return AnnotatedData.parse({"path": "flow.csv", **keys}).load()

    return write_and_load


def tcpd(*dimensions):
    series = [{"label": f"V{at}", "raw": raw} for at, raw in enumerate(dimensions)]
    return {"name": "x", "time": {"index": list(range(len(dimensions[0])))}, "series": series}


@pytest.mark.parametrize(
    ("marks", "expected"),
    [
        ("33\n10\n", [[10, 33]]),
        ("10, 33", [[10, 33]]),
        ("10 33 60", [[10, 33]]),
        ("", [[]]),
        ("change_point\n", [[]]),
        ("\ufeffchange point\r\n33\r\n", [[33]]),
        (",cp\n0,10\n1,33\n", [[10, 33]]),
        ("date\n2024-02-03\n", [[33]]),
        ("03.02.2024\n", [[33]]),
        ("2024-02-02 18:00\n", [[33]]),
        ("date,why\n2024-02-03,new pump\n", [[33]]),
        ("annotator,index\n1,10\n1,33\n2,32\n3,\n", [[10, 33], [32], []]),
        ("series;annotator;change_point\nflow;a;33\nother;a;5\n", [[33]]),
        ("flow,33\nother,5\n", [[33]]),
        ("anna,boris\n10,32\n33,\n", [[10, 33], [32]]),
        ([33], [[33]]),
        ([[33], []], [[33], []]),
        ({"anna": [33], "boris": ["2024-01-11"]}, [[33], [10]]),
        ({"flow": [33], "other": [5]}, [[33]]),
        ({"flow": {"6": [33], "7": []}}, [[33], []]),
        ({"change_points": [33], "alarms": [59]}, [[33]]),
    ],
)
def test_files_of_change_points(load, marks, expected):
    (series,) = load({"marks.txt": marks}, annotations="marks.txt")
    assert (series.name, series.annotations, series.changed) == ("flow", expected, None)
    assert series.values.tolist() == VALUES.tolist()


def test_a_year_is_found_among_the_times(load):
    files = {"flow.csv": table("19{at:02},{value}", "year,flow\n")}
    assert load(files, annotations=[1933, 5])[0].annotations == [[5, 33]]


@pytest.mark.parametrize(
    "keys",
    [
        {"labels": "fault", "path": "labelled.csv"},
        {"faults": [[10, 20], [55, 60]]},
        {"faults": [{"start": "2024-01-11", "end": "2024-01-21"}, {"start": 55, "end": 60}]},
        {"faults": "faults.csv"},
        {"faults": "bare.csv"},
    ],
)
def test_labels_and_faults_give_the_same_truth(load, keys):
    changed = [10 <= at < 20 or at >= 55 for at in range(60)]
    rows = [f"{value},{int(flag)}" for value, flag in zip(VALUES, changed, strict=True)]
    files = {
        "labelled.csv": "\n".join(["value,fault", *rows]),
        "faults.csv": "series,start,end\nflow,10,20\nflow,55,60\nother,1,2\n",
        "bare.csv": "10,20\n55,60\n",
    }
    (series,) = load(files, **keys)
    assert (series.changed.tolist(), series.annotations) == (changed, [[10, 20, 55]])
    assert series.values.tolist() == VALUES.tolist()


FOLDER = {
    "set/annotations.json": {name: {"1": [2]} for name in ("good", "also", "holes", "pair")},
    "set/README.txt": "Where these came from",
    "set/good.json": tcpd([1, 1.5, 5, 6]),
    "set/series/also/also.json": tcpd([2, 1, 7, 9]),
    "set/holes.json": tcpd([1, None, 5, 6]),
    "set/pair.json": tcpd([1, 2, 5, 3], [4, 1, 8, 8]),
}


def test_a_folder_leaves_out_what_cannot_be_used_and_says_so(load):
    with pytest.warns(CpdbenchWarning) as caught:
        assert [series.name for series in load(FOLDER, path="set")] == ["good", "also"]
    holes, pair = (str(warning.message) for warning in caught)
    assert "holes.json" in holes and "skip_gaps" in holes
    assert "pair.json" in pair and "column" in pair


def test_choosing_series(load):
    assert [one.name for one in load(FOLDER, path="set", exclude=["h*", "pair"])] == [
        "good",
        "also",
    ]
    assert [one.name for one in load(FOLDER, path=["set/g*.json"])] == ["good"]
    (holes,) = load(FOLDER, path="set", include="holes", skip_gaps=True)
    assert np.isnan(holes.values).tolist() == [False, True, False, False]
    assert load(FOLDER, path="set/pair.json", column="V1")[0].values.tolist() == [4, 1, 8, 8]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "Give annotations, labels or faults"),
        ({"annotations": [61]}, "'61' is not an index from 0 to 60"),
        ({"annotations": [-1]}, "not an index"),
        ({"annotations": ["2031-01-01"]}, "a time from 2024-01-01 to 2024-02-29"),
        ({"annotations": ["01/02/2024"]}, "day or the month first"),
        ({"annotations": 33}, "expected a list"),
        ({"annotations": "absent.csv"}, "absent.csv: cannot be read"),
        ({"annotations": "pairs.csv"}, "name the columns"),
        ({"annotations": {"other": {"1": []}}}, "do not mention 'flow'"),
        ({"annotations": [1], "labels": "x"}, "only one of"),
        ({"faults": [[20, 10]]}, "is empty"),
        ({"faults": [10, 20]}, "expected an interval"),
        ({"labels": "x", "path": "labelled.csv"}, "line 4: a label must be 0 or 1"),
        ({"path": "nothing/*.csv"}, "found no file"),
        ({"path": "set", "include": "god"}, "did you mean 'good'"),
        ({"path": "set/holes.json"}, "index 1"),
    ],
)
def test_a_mistake_is_named(load, keys, message):
    labelled = with_line(table("{value},0", "value,x\n"), 4, "1.5,2")
    with pytest.raises(InputError, match=message):
        load({**FOLDER, "pairs.csv": "1,10\n2,33\n", "labelled.csv": labelled}, **keys)


def test_the_turing_series_load_as_their_files_have_them(data_folder):
    folder = data_folder / "tcpd"
    marks = json.loads((folder / "annotations.json").read_text())
    with pytest.warns(CpdbenchWarning, match="run_log|uk_coal_employ"):
        loaded = AnnotatedData.parse(folder).load()
    assert len(loaded) == 27
    for name, values, annotations, _ in loaded:
        assert (
            values.tolist() == json.loads((folder / f"{name}.json").read_text())["series"][0]["raw"]
        )
        assert annotations == [sorted(set(points) - {0}) for points in marks[name].values()]
