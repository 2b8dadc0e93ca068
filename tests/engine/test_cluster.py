"""A Dask cluster of our own on loopback, whose workers cannot see the plug-in's file."""

import pytest

import cpdbench
from cpdbench.config.experiment import load_experiment
from cpdbench.engine import workers
from cpdbench.study import run_study
from tests.store.test_interruptions import dies_once
from tests.studies import CUSUM, assert_same_results, run, study

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(scope="module")
def address():
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", **settings) as cluster:
        yield cluster.scheduler_address


def test_a_cluster_equals_a_local_run_though_a_worker_dies(tmp_path, address):
    plugin = dies_once(tmp_path)
    detectors = [CUSUM, {"method": "bocpd", "learn": 10, "alpha": 0.1}, plugin]
    config = study(detectors=detectors, runs=1500, calibration={"runs": 1200})
    run(config, tmp_path / "local")
    experiment = load_experiment(config)
    (tmp_path / "dying.py").unlink()
    (tmp_path / "armed").touch()
    run_study(experiment, tmp_path / "cluster", workers.Workers(scheduler=address), report=False)
    assert not (tmp_path / "armed").exists()
    assert_same_results(tmp_path / "local", tmp_path / "cluster")


def test_a_scheduler_that_has_closed(tmp_path, monkeypatch):
    settings = {"n_workers": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", **settings) as cluster:
        closed = cluster.scheduler_address
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 1)
    with pytest.raises(cpdbench.RunError, match="no Dask scheduler answers"):
        run(study(), tmp_path / "out", scheduler=closed)
    assert not (tmp_path / "out").exists()
