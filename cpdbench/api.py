"""The Python interface. Its imports are lazy, so that `import cpdbench` costs nothing."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from cpdbench.engine.standalone import Detector


def run(
    config: str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    runs: int | None = None,
    seed: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
) -> "pd.DataFrame":
    """Run a study, write its results to `out` (default results/<name>), and return its summary.

    `config` is a YAML file or the same content as a dict; `runs` and `seed` override it. `jobs`
    is the number of local workers (default: one a core), and `scheduler` a Dask address to use
    instead. `report=False` leaves out report.html and the plots.
    """
    from cpdbench.config.experiment import load_experiment
    from cpdbench.engine.workers import Workers
    from cpdbench.study import run_study

    experiment = load_experiment(config, runs=runs, seed=seed)
    return run_study(experiment, out, Workers(jobs, scheduler), report=report).results.summary


def detector(method: str = "auto", *, skip_gaps: bool = False, **parameters: Any) -> "Detector":
    """A detector with `statistic`, `detect` and `stream`; `parameters` are as in a config.

    With `skip_gaps`, missing and infinite values are passed over instead of refused, and
    results keep the original indices.

    >>> detector("max_t", threshold=4).detect([0.1, 0, 0.2, 5.1, 5, 4.9]).change_points
    [3]
    """
    from cpdbench.engine.standalone import Detector, parse_detector

    return Detector(*parse_detector({"method": method, **parameters}), skip_gaps)
