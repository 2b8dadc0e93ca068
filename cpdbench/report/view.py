"""A study's summary, joined with what the manifest says of its scenarios and detectors."""

from typing import Any

import pandas as pd

from cpdbench.metrics.catalogue import describe_metric
from cpdbench.report.labels import joined, key_title, level_label, spell_column
from cpdbench.report.numbers import Rounded, rounded, rounded_rate
from cpdbench.store.results import Results

ESTIMATE = ["value", "se", "low", "high", "runs"]
_NUMERIC = ["threshold", "alpha", "arl", *ESTIMATE]
_COLUMNS = ["scenario", "before", "after", "detector", "metric", *_NUMERIC]


class View:
    """`rows` is the summary with one more column, `level`.

    A calibrated threshold differs from scenario to scenario, so it is the level asked for that
    says which rows belong together.
    """

    def __init__(self, results: Results) -> None:
        self.results = results
        manifest = results.manifest
        self.scenarios: dict[str, dict[str, Any]] = {s["name"]: s for s in manifest["scenarios"]}
        self.detectors: dict[str, dict[str, Any]] = {d["name"]: d for d in manifest["detectors"]}
        self._quiet = {self.scenarios[name]["null"]: name for name in self.names_of("quiet")[::-1]}
        sweeps = [key for key in manifest["sweeps"] if key in results.summary]
        self.detector_sweeps = [key for key in sweeps if key.startswith("detector.")]
        self.scenario_sweeps = [key for key in sweeps if key not in self.detector_sweeps]
        columns = list(dict.fromkeys([*results.summary.columns, *_COLUMNS]))
        rows = results.summary.reindex(columns=columns).reset_index(drop=True)
        rows = rows.astype(dict.fromkeys(_NUMERIC, float))
        self.rows = rows.assign(level=_levels(rows))

    def of(self, *metrics: str) -> pd.DataFrame:
        return self.rows[self.rows["metric"].isin(metrics)]

    def names_of(self, *kinds: str) -> list[str]:
        """The scenarios of these kinds."""
        return [name for name, facts in self.scenarios.items() if facts["kind"] in kinds]

    def endless(self) -> list[str]:
        """The scenarios that run until the alarm, where every rate of alarms is trivially 1."""
        return [name for name, facts in self.scenarios.items() if facts["length"] == "until_alarm"]

    def baselines(self) -> list[str]:
        """The detectors that report nothing, which on real series scores well."""
        return [name for name, facts in self.detectors.items() if facts["method"] == "never"]

    def quiet_twin(self, scenario: str) -> str | None:
        """The change-free scenario that has this one's law and length."""
        return self._quiet.get(self.scenarios[scenario]["null"])

    def settings(self, rows: pd.DataFrame, keys: list[str]) -> pd.Series:
        """Each row's swept values, such as "learn = 50, k = 1"."""
        columns = [
            [word and f"{key_title(key)} = {word}" for word in spell_column(rows[key])]
            for key in keys
        ]
        texts = [joined(parts) for parts in zip(*columns, strict=True)]
        return pd.Series(texts or "", index=rows.index, dtype=object)


def is_share(metric: str) -> bool:
    return describe_metric(metric).unit in ("rate", "share")


def cells(rows: pd.DataFrame) -> list[Rounded]:
    """Each row's estimate, rounded."""
    rates = {name for name in rows["metric"].unique() if describe_metric(name).unit == "rate"}
    estimates = rows[ESTIMATE].to_numpy(float).tolist()
    return [
        rounded_rate(*estimate) if metric in rates else rounded(*estimate[:2])
        for metric, estimate in zip(rows["metric"].tolist(), estimates, strict=True)
    ]


def level_labels(rows: pd.DataFrame) -> list[str]:
    return list(map(level_label, *(rows[key].tolist() for key in ("alpha", "arl", "threshold"))))


def _levels(rows: pd.DataFrame) -> pd.Series:
    levels = pd.Series(level_labels(rows), index=rows.index, dtype=object)
    fixed = rows[rows["alpha"].isna() & rows["arl"].isna() & rows["threshold"].notna()]
    for _, own in fixed.groupby("detector", sort=False):
        one_each = own.groupby("scenario")["threshold"].nunique().max() == 1
        if one_each and own["threshold"].nunique() > 1:  # the method's default follows the scenario
            levels[own.index] = "default"
    return levels
