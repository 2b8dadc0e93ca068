"""Default settings on the Turing Change Point Dataset, beside the published default scores.

CPDBENCH_DATA names a folder that holds `tcpd/`, with the series and annotations.json from
github.com/alan-turing-institute/TCPD, and `tcpd_scores.csv`, the scores per series from
github.com/alan-turing-institute/TCPDBench. Both are by van den Burg and Williams (2020).
"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

import cpdbench
from cpdbench.metrics.estimates import mean

METRICS = ["f1", "cover"]
#: The real univariate series without gaps whose terms allow copying.
SERIES = [
    "bank", "brent_spot", "businv", "children_per_woman", "co2_canada", "construction",
    "debt_ireland", "gdp_argentina", "gdp_croatia", "gdp_iran", "gdp_japan", "homeruns",
    "jfk_passengers", "lga_passengers", "nile", "ozone", "rail_lines", "seatbelts",
    "shanghai_license", "us_population", "usd_isk", "well_log",
]  # fmt: skip
DETECTORS = [
    {"method": "auto"},
    {"method": "never"},
    {"method": "max_t"},
    {"method": "segment_scan"},
    {"name": "pelt, mean", "method": "pelt"},
    {"name": "pelt, linear", "method": "pelt", "cost": "linear"},
    {"name": "binseg, mean", "method": "binseg"},
]


def study(out: Path) -> pd.DataFrame | None:
    folder = Path(os.environ.get("CPDBENCH_DATA", ""))
    if not ((folder / "tcpd").is_dir() and (folder / "tcpd_scores.csv").is_file()):
        print(
            "skipped: set CPDBENCH_DATA to a folder with tcpd/ and tcpd_scores.csv", file=sys.stderr
        )
        return None
    return pd.concat([ours(folder / "tcpd"), published(folder / "tcpd_scores.csv")])


def ours(folder: Path) -> pd.DataFrame:
    scenario = {"name": "tcpd", "data": {"path": str(folder), "include": SERIES}}
    with TemporaryDirectory() as results:  # only the means are kept, since the data is not ours
        config = {"scenarios": [scenario], "detectors": DETECTORS}
        summary = cpdbench.run(config, results, report=False)
    columns = ["detector", "metric", "value", "se", "low", "high", "runs"]
    return summary.loc[summary.metric.isin(METRICS), columns]


def published(file: Path) -> pd.DataFrame:
    scores = pd.read_csv(file)
    scores = scores[scores.series.isin(SERIES) & (scores.setting == "default")]
    return pd.DataFrame(
        {
            "detector": f"published {method} (van den Burg and Williams 2020)",
            "metric": metric,
            **mean(rows.score.fillna(0).to_numpy())._asdict(),
        }
        for (method, metric), rows in scores.groupby(["method", "metric"])
    )
