"""However a run is stopped, finished work stays, and the same command ends as an unbroken one."""

import itertools
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import yaml

import cpdbench
from cpdbench.store.reading import read_results
from tests.studies import CUSUM, QUIET, assert_same_results, blocks, run, study

DYING = """
import os, signal

def detect(x, trigger, again=False):
    try:
        os.stat(trigger) if again else os.remove(trigger)
    except FileNotFoundError:
        return [abs(x).argmax()]
    os.kill(os.getpid(), signal.SIGKILL)
"""
WAITING = """
import os, time

def detect(x, trigger):
    while len(x) == 99 and os.path.exists(trigger):
        time.sleep(0.05)
    return [abs(x).argmax()]
"""


def dies_once(folder, **parameters):
    """A detector that kills its worker, if the file `armed` exists."""
    (folder / "dying.py").write_text(DYING)
    parameters["trigger"] = str(folder / "armed")
    return {"name": "dying", "method": f"{folder}/dying.py:detect", "parameters": parameters}


def test_a_killed_worker_is_replaced(tmp_path):
    config = study(detectors=[dies_once(tmp_path)])
    run(config, tmp_path / "unbroken")
    (tmp_path / "armed").touch()
    with pytest.warns(cpdbench.CpdbenchWarning, match="worker was killed"):
        run(config, tmp_path / "out", jobs=2)
    assert_same_results(tmp_path / "unbroken", tmp_path / "out")


@pytest.mark.filterwarnings("ignore::cpdbench.CpdbenchWarning")
def test_workers_that_always_die(tmp_path):
    (tmp_path / "armed").touch()
    with pytest.raises(cpdbench.RunError, match="same command carries on"):
        run(study(detectors=[dies_once(tmp_path, again=True)]), tmp_path / "out", jobs=2)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_mid_run(tmp_path, stop):
    (tmp_path / "waiting.py").write_text(WAITING)
    trigger, out = tmp_path / "wait", tmp_path / "out"
    waiting = {"method": "waiting.py:detect", "parameters": {"trigger": str(trigger)}}
    config = tmp_path / "c.yaml"
    config.write_text(yaml.safe_dump(study([QUIET, {"length": 99, "before": "normal"}], [waiting])))
    run(config, tmp_path / "unbroken")

    trigger.touch()
    command = [sys.executable, "-m", "cpdbench", "run", config, "--out", out, "--jobs", "2"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            while not blocks(out) and process.poll() is None:
                time.sleep(0.05)
            with pytest.raises(cpdbench.RunError, match="another cpdbench run is using"):
                run(config, out)
            # Ctrl-C reaches the whole group; after SIGKILL the workers must leave by themselves.
            (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
            _, message = process.communicate(timeout=120)
        finally:
            trigger.unlink()
    if stop == signal.SIGINT:
        assert process.returncode == 1
        assert "carries on" in message
        assert "Traceback" not in message
    kept = blocks(out)
    run(config, out)
    assert kept.items() < blocks(out).items()
    assert_same_results(tmp_path / "unbroken", out)


def table_names(folder):
    return {path.name for path in (folder / "tables").iterdir()}


class Killed(BaseException):
    pass


def test_a_stop_before_each_write(tmp_path, monkeypatch):
    """A folder changes only by renames, so these are all the states that a kill can leave."""
    old = study([QUIET])
    new = study([QUIET], [{"method": "ewma", "alpha": 0.1}, CUSUM], calibration={"runs": 200})
    run(new, tmp_path / "unbroken")
    rename = Path.replace
    for moment in itertools.count():
        out = tmp_path / str(moment)
        run(old, out)
        renames = itertools.count()

        def dying(draft, path, moment=moment, renames=renames):
            if next(renames) == moment:
                raise Killed
            return rename(draft, path)

        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", dying)
            try:
                run(new, out)
                break
            except Killed:
                pass
        try:
            results = read_results(out)
            assert {d["name"] for d in results.manifest["detectors"]} == {*results.summary.detector}
        except cpdbench.InputError as error:
            assert "no finished run" in str(error)
        run(new, out)
        assert_same_results(tmp_path / "unbroken", out)
        assert table_names(out) == table_names(tmp_path / "unbroken")
    assert moment > 10


def test_a_full_disk(tmp_path):
    """A limit on the size of files stands in for it: the write fails part of the way through."""
    config = tmp_path / "c.yaml"
    config.write_text(yaml.safe_dump(study(runs=20_000)))
    run(config, tmp_path / "unbroken")
    limited = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000));"
        "from cpdbench.cli import main; main()"
    )
    command = [sys.executable, "-c", limited, "run", config, "--out", tmp_path / "out", "-j", "1"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert "cannot write" in done.stderr
    assert "Traceback" not in done.stderr
    kept = blocks(tmp_path / "out")
    run(config, tmp_path / "out")
    assert kept
    assert kept.items() <= blocks(tmp_path / "out").items()
    assert_same_results(tmp_path / "unbroken", tmp_path / "out")
