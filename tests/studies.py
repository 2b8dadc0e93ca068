"""Small studies, and ways to read their results."""

import pandas as pd

import cpdbench

NORMAL = {"process": "normal"}
QUIET = {"name": "quiet", "length": 100, "before": NORMAL}
SHIFT = {**QUIET, "name": "shift", "change_at": 50, "after": {"process": "normal", "mean": 1}}
CUSUM = {"method": "cusum", "threshold": 4}


def study(scenarios=(SHIFT, QUIET), detectors=(CUSUM,), **settings):
    return {"runs": 200, "scenarios": list(scenarios), "detectors": list(detectors), **settings}


def run(config, out, **options):
    return cpdbench.run(config, out, **{"jobs": 1, "report": False, **options})


def row(summary, metric, **keys):
    chosen = summary[summary["metric"] == metric]
    for column, value in keys.items():
        chosen = chosen[chosen[column] == value]
    assert len(chosen) == 1, chosen
    return chosen.iloc[0]


def assert_near(estimate, truth):
    assert abs(estimate["value"] - truth) <= 4 * estimate["se"], (estimate, truth)


def in_order(frame):
    keys = ["scenario", "detector", "threshold", "metric", "realisation"]
    ordered = frame.sort_values([key for key in keys if key in frame]).reset_index(drop=True)
    return ordered[sorted(frame.columns)]


def outcomes(folder):
    return in_order(pd.read_parquet(folder / "outcomes"))


def assert_same_results(one, other):
    for name in ("summary.parquet", "thresholds.parquet", "outcomes"):
        frames = (in_order(pd.read_parquet(folder / name)) for folder in (one, other))
        pd.testing.assert_frame_equal(*frames, check_exact=True)


def jobs_in(stored):
    return {path.parent for path in stored}


def blocks(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("blocks/*/[0-9m]*")}
