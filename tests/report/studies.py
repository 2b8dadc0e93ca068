"""Made-up results, in the shapes that real studies have."""

from itertools import product

import numpy as np
import pandas as pd

from cpdbench.metrics.estimates import Estimate, rate
from cpdbench.store.results import Results

HOSTILE = [
    "50%_a&b",
    "<script>alert(1)</script>",
    "=1+1",
    "$x",
    "$\\frac{$",
    "../x",
    "Разладка ёж",
    "[1] *a|b* #~^{\\input",
    '_under "é" ą 变化 «α»',
    "two\nlines\x1b[31m",
]


def scenario(name, kind="change", **facts):
    after = None if kind == "quiet" else "shifted"
    usual = {"length": 500, "before": "normal", "after": after, "null": "normal", "entry": name}
    usual["scoring"] = {"margin": 25, "max_delay": 30, "alarms": "first"}
    return {"name": name, "kind": kind, **usual, **facts}


def detector(name, method="cusum", **facts):
    return {"name": name, "method": method, "online": True, "entry": name, "setup": name, **facts}


def row(scenario, detector, metric, estimate, **keys):
    names = {"scenario": scenario["name"], "before": scenario["before"], "after": scenario["after"]}
    level = {"threshold": np.nan, "alpha": np.nan, "arl": np.nan}
    figures = estimate._asdict()
    return {**names, "detector": detector["name"], **level, "metric": metric, **figures, **keys}


def share(value, runs=1000):
    return rate(round(min(max(value, 0), 1) * runs), runs)


def mean(value, se, runs=1000):
    return Estimate(value, se, value - 1.96 * se, value + 1.96 * se, runs)


def study(rows, scenarios, detectors, *, thresholds=(), curves=(), **manifest):
    usual = {
        "format_version": 1,
        "name": "study",
        "versions": {"cpdbench": "0.1.0"},
        "config": {"seed": 1},
        "config_text": "seed: 1\n",
        "tables": [],
        "sweeps": [],
        "scenarios": scenarios,
        "detectors": detectors,
    }
    frames = (pd.DataFrame(list(records)) for records in (rows, thresholds, curves))
    return Results(*frames, usual | manifest)


def pairs(laws=("normal", "uniform", "beta"), names=("bocpd",), levels=(0.27, 0.04), **manifest):
    """Every ordered pair of laws at fixed thresholds; no two figures are equal."""
    scenarios = [scenario(f"{a} to {b}", before=a, after=b, null=a) for a, b in product(laws, laws)]
    detectors = [detector(name) for name in names]
    cells = list(product(scenarios, detectors, levels))
    rows = [
        row(s, d, "power", share((number + 1) / (len(cells) + 1)), threshold=threshold)
        for number, (s, d, threshold) in enumerate(cells)
    ]
    return study(rows, scenarios, detectors, **manifest)


def shifts(names=("cusum", "ewma"), alphas=(0.1, 0.05, 0.01), **manifest):
    """A swept shift and a quiet scenario, at calibrated levels. Later detectors are weaker."""
    sizes = (0.25, 0.5, 1.0, 2.0)
    changes = [scenario(f"shift (after.mean={size})", entry="shift") for size in sizes]
    quiet = scenario("quiet", "quiet")
    detectors = [detector(name) for name in names]
    rows, thresholds = [], []
    for (place, s), (rank, d), alpha in product(
        enumerate([*changes, quiet]), enumerate(detectors, start=1), alphas
    ):
        threshold = 4 - np.log(alpha) + place / 100
        level = {"threshold": threshold, "alpha": alpha}
        ends = {"low": threshold - 0.11, "high": threshold + 0.13, "runs": 10000}
        thresholds.append({"scenario": s["name"], "detector": d["name"], **level, **ends})
        if s is quiet:
            rows.append(row(s, d, "significance", share(alpha), **level))
            continue
        level["after.mean"] = size = sizes[place]
        power = 1 - (1 - alpha) * np.exp(-30 * size**2 / threshold / rank)
        rows += [
            row(s, d, "power", share(power), **level),
            row(s, d, "localisation_power", share(0.8 * power), **level),
            row(s, d, "fpr", share(alpha / 2), **level),
            row(s, d, "delay", mean(rank * threshold / size**2, 0.2 / size), **level),
        ]
    manifest = {"sweeps": ["after.mean"], "thresholds": thresholds, **manifest}
    return study(rows, [*changes, quiet], detectors, **manifest)


def run_lengths(names=("cusum", "ewma")):
    quiet = scenario("quiet", "quiet", length="until_alarm")
    change = scenario("shift", length="until_alarm")
    detectors = [detector(name) for name in names]
    rows = []
    for (rank, d), threshold in product(enumerate(detectors), (3.0, 4.0, 5.0)):
        length, delay = 6 * np.exp(threshold), 2 * threshold + rank
        rows += [
            row(quiet, d, "arl", mean(length, length / 30), threshold=threshold),
            row(change, d, "arl", mean(delay + 1, 0.1), threshold=threshold),
            row(change, d, "delay", mean(delay, 0.1), threshold=threshold),
        ]
    return study(rows, [quiet, change], detectors)


def faults(names=("rich", "cusum")):
    fault = scenario("fault", "transient")
    detectors = [detector(name) for name in names]
    rows, curves = [], []
    for rank, d in enumerate(detectors, start=1):
        rows.append(row(fault, d, "pr_auc", mean(0.8 / rank, 0.01)))
        curves += [
            {"scenario": "fault", "detector": d["name"], "threshold": 1 - recall}
            | {"recall": recall, "precision": 1 - 0.9 * recall ** (4 / rank), "low": 0, "high": 1}
            for recall in np.linspace(0.01, 1, 50)
        ]
    return study(rows, [fault], detectors, curves=curves)


def real_series(count=2, **manifest):
    data = scenario("tcpd", "data", length=None, before=None, after=None, null=None)
    detectors = [detector(f"pelt {n}", "pelt") for n in range(count)]
    detectors.append(detector("nothing", "never"))
    rows = [row(data, d, "f1", mean(0.75 - n / 500, 0.04, 30)) for n, d in enumerate(detectors)]
    return study(rows, [data], detectors, **manifest)
