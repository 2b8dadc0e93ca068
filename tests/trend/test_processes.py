import pickle

import numpy as np
import pytest

from cpdbench.errors import InputError
from cpdbench.processes.base import Regime, draw_series
from cpdbench.processes.build import build_process

SILENT = {"process": "normal", "sd": 0}
T = np.arange(3, 20)


def draw(start, stop, runs=1, **entry):
    return build_process(entry).draw(np.random.default_rng(0), runs, start, stop)


@pytest.fixture
def history(tmp_path):
    """Each value is its own row number, in a way that no reader takes for an index."""
    path = tmp_path / "history.csv"
    path.write_text("other,load\n" + "".join(f"0.5,{row + 0.25}\n" for row in range(100)))
    return {"process": "resample", "file": path, "column": "load"}


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        (
            {"process": "trend", "level": 1, "slope": 2, "quadratic": 3, "cubic": 4, "origin": 5},
            np.polyval([4, 3, 2, 1], T - 5),
        ),
        ({"period": 7.5, "level": 10, "amplitude": 2}, 10 + 2 * np.sin(2 * np.pi * T / 7.5)),
        (
            {"period": 8, "harmonics": [2, 3], "phases": [1], "slope": 0.5},
            2 * np.sin(np.pi * T / 4 + 1) + 3 * np.sin(np.pi * T / 2) + T / 2,
        ),
        (
            {"period": 3, "profile": [0, 1, 2], "level": 1, "growth": 0.1},
            (1 + T % 3) * (1 + T / 10),
        ),
    ],
)
def test_signals_follow_the_series_own_index(entry, expected):
    assert draw(3, 20, **{"process": "seasonal", "noise": SILENT, **entry})[0] == pytest.approx(
        expected
    )


def test_the_same_noise_runs_on_across_a_change(history):
    for noise in ({"process": "fgn", "hurst": 0.9}, history):
        before, after = (
            build_process({"process": "trend", "level": level, "noise": noise}) for level in (0, 5)
        )
        regimes = [Regime(before, 0, 33), Regime(after, 33, 60)]
        changed = draw_series(np.random.default_rng(0), 4, regimes)
        assert changed - draw(0, 60, 4, **noise) == pytest.approx(
            np.tile(5.0 * (np.arange(60) >= 33), (4, 1))
        )


@pytest.mark.parametrize("block", [None, 5, 14])
def test_resampled_blocks_are_consecutive_and_keep_their_phase(history, block):
    rows = draw(10, 200, 300, **history, period=7, block=block).astype(int)
    t = np.arange(10, 200)
    assert (rows % 7 == t % 7).all()
    assert (np.diff(rows)[:, t[1:] % (block or 14) > 0] == 1).all()
    assert len(np.unique(rows)) >= 98


def test_a_change_is_stated_on_the_same_blocks(history):
    before, after = build_process(history), build_process({**history, "shift": 3, "scale": 2})
    regimes = [Regime(before, 0, 33), Regime(after, 33, 60)]
    expected = draw(0, 60, 4, **history)
    expected[:, 33:] = 49.75 + 2 * (expected[:, 33:] - 49.75) + 3
    assert draw_series(np.random.default_rng(0), 4, regimes) == pytest.approx(expected)
    assert before.identity() != after.identity()


def test_blocks_of_one_draw_every_value_alike(history):
    counts = np.bincount(draw(0, 1000, 100, **history, block=1).astype(int).ravel())
    assert counts == pytest.approx(np.full(100, 1000), abs=130)


def test_blocks_avoid_gaps(history):
    history["file"].write_text(history["file"].read_text().replace(",50.25", ","))
    with pytest.raises(InputError, match=r"file: .*skip_gaps"):
        build_process(history)
    rows = draw(0, 70, 200, **history, period=7, skip_gaps=True)
    assert (rows.astype(int) % 7 == np.arange(70) % 7).all()
    with pytest.raises(InputError, match=r"block: .* without a gap"):
        build_process({**history, "period": 7, "block": 50, "skip_gaps": True})


def test_a_history_is_known_by_its_content_and_travels_without_its_file(history, tmp_path):
    process, copy = build_process(history), tmp_path / "copy.csv"
    history["file"].rename(copy)
    assert build_process({**history, "file": copy}).identity() == process.identity()
    copy.write_text(copy.read_text().replace("7.25", "7.5"))
    assert build_process({**history, "file": copy}).identity() != process.identity()
    arrived = build_process({"process": "trend", "noise": pickle.loads(pickle.dumps(process))})
    assert arrived.draw(np.random.default_rng(0), 2, 0, 30).shape == (2, 30)


def test_mistakes_are_named(history):
    for entry, message in [
        ({**history, "period": 51}, "period: the history has 100 values, fewer than two periods"),
        ({**history, "file": "absent.csv"}, "file: .*absent.csv"),
        ({"process": "seasonal", "period": 3, "profile": [1, 2]}, "profile: has 2 values"),
        ({"process": "seasonal", "period": 3, "harmonics": [1], "bump": 0}, "one shape"),
    ]:
        with pytest.raises(InputError, match=message):
            build_process(entry)
