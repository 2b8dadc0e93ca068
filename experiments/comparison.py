"""Our figures against the published ones, cell by cell."""

from collections.abc import Iterable, Mapping
from math import copysign, inf, isclose, isnan, nan, sqrt
from typing import NamedTuple

import pandas as pd

from cpdbench.errors import InputError, unknown
from cpdbench.metrics.catalogue import describe_metric
from cpdbench.metrics.estimates import Z
from cpdbench.parameters import parse_number
from experiments.published import Published

MAX_Z = 4.0

VERDICTS = {
    "match": f"within {MAX_Z:g} standard errors or the stated tolerance; or a bound that holds",
    "borderline": "a bound that our figure can neither confirm nor refute within its error",
    "misprint": "the printed figure is wrong, and ours matches the corrected one",
    "differs": "does not reproduce, for the reason given",
    "unverifiable": "cannot be compared, for the reason given",
    "MISMATCH": "does not reproduce, and nothing explains it",
    "ERROR": "the row does not select exactly one figure of ours",
}
FAILURES = ("MISMATCH", "ERROR")


class Ours(NamedTuple):
    value: float = nan
    se: float = nan
    runs: float = nan


class Cell(NamedTuple):
    """`ours` and `z` follow the paper's convention."""

    published: Published
    verdict: str
    reason: str
    ours: Ours = Ours()
    z: float = nan


def compare(figures: Iterable[Published], summaries: Mapping[str, pd.DataFrame]) -> list[Cell]:
    return [_compare_one(figure, summaries) for figure in figures]


def _compare_one(figure: Published, summaries: Mapping[str, pd.DataFrame]) -> Cell:
    if not figure.study:
        return Cell(figure, "unverifiable", figure.reason)
    try:
        ours = _reduce(_select(figure, summaries), figure.over)
    except InputError as error:
        return Cell(figure, "ERROR", str(error))
    converted = Ours(
        ours.value * figure.scale + figure.offset, ours.se * abs(figure.scale), ours.runs
    )
    if figure.status == "unverifiable":
        return Cell(figure, "unverifiable", figure.reason, converted)
    is_rate = describe_metric(figure.metric).unit == "rate" and ours.runs > 0
    z = _rate_score(figure, ours) if is_rate else _mean_score(figure, converted)
    return Cell(figure, _verdict(figure, converted, z), figure.reason, converted, z)


def _select(figure: Published, summaries: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    if figure.study not in summaries:
        raise InputError(unknown("study", figure.study, summaries))
    rows = summaries[figure.study]
    for key, wanted in {"metric": figure.metric, **figure.keys}.items():
        if key not in rows:
            raise InputError(unknown("key", key, map(str, rows.columns)))
        kept = rows[_allowed(rows[key], wanted)]
        if kept.empty:
            present = ", ".join(map(str, rows[key].unique()[:12]))
            raise InputError(f"no row has {key} = {wanted}; there are: {present}")
        rows = kept
    return rows


def _allowed(column: pd.Series, wanted: str) -> pd.Series:
    """`a|b` allows either; `!a`, `!a|b` and `!a|!b` allow all but those."""
    choices = [choice.strip().removeprefix("!") for choice in wanted.split("|")]
    listed = column.isna() & ("null" in choices)
    for value in column.dropna().unique():
        if any(_same(value, choice) for choice in choices):
            listed |= column.isin([value])
    return ~listed if wanted.startswith("!") else listed


def _same(value: object, text: str) -> bool:
    try:
        return isclose(parse_number(str(value)), parse_number(text), rel_tol=1e-9)
    except InputError:
        return str(value) == text or (pd.api.types.is_bool(value) and str(value) == text.title())


def _reduce(rows: pd.DataFrame, over: str | None) -> Ours:
    figures = rows.reindex(columns=Ours._fields).astype(float).reset_index(drop=True)
    if len(rows) > 1 and over is None:
        varying = [key for key in rows if rows[key].nunique(dropna=False) > 1]
        keys = ", ".join(key for key in varying if key not in (*Ours._fields, "low", "high"))
        raise InputError(f"{len(rows)} rows match; give `over`, or choose among them by: {keys}")
    if figures["value"].isna().any():
        return Ours()
    if over == "mean":  # of independent rows
        se = sqrt((figures["se"] ** 2).sum(skipna=False)) / len(rows)
        return Ours(figures["value"].mean(), se, figures["runs"].sum(skipna=False))
    chosen = figures["value"].idxmin() if over == "min" else figures["value"].idxmax()
    return Ours(*figures.loc[chosen])


def _rate_score(figure: Published, ours: Ours) -> float:
    """The pooled two-sample binomial score; the one-sample score against an exact rate."""
    theirs = (figure.target - figure.offset) / figure.scale
    their_runs = figure.runs or inf
    pooled = theirs + (ours.value - theirs) * ours.runs / (ours.runs + their_runs)
    variance = max(pooled * (1 - pooled), 0) * (1 / ours.runs + 1 / their_runs)
    return copysign(1, figure.scale) * _ratio(ours.value - theirs, sqrt(variance))


def _mean_score(figure: Published, ours: Ours) -> float:
    """The paper's runs are taken to spread as ours do."""
    gap = ours.value - figure.target
    beyond_rounding = copysign(max(abs(gap) - figure.rounding, 0), gap)
    their_share = ours.runs / figure.runs if figure.runs and ours.runs > 0 else 0
    if isnan(ours.se) and figure.tolerance is not None:
        return nan
    return _ratio(beyond_rounding, ours.se * sqrt(1 + their_share))


def _ratio(gap: float, error: float) -> float:
    """A figure without an error must be equal, as far as floats allow."""
    if error > 0 or isnan(gap):
        return gap / error if error else nan
    return 0.0 if abs(gap) < 1e-12 else copysign(inf, gap)


def _verdict(figure: Published, ours: Ours, z: float) -> str:
    gap = ours.value - figure.target
    close = abs(z) <= MAX_Z if figure.tolerance is None else abs(gap) <= figure.tolerance + 1e-12
    agreed = "misprint" if figure.status == "misprint" else "match"
    if figure.relation:
        room = gap if figure.relation == ">=" else -gap
        if room >= 0:
            return "borderline" if room < Z * ours.se else agreed
        agreed = "differs" if figure.status == "differs" else "borderline"
    if close:
        return agreed
    return "differs" if figure.status == "differs" else "MISMATCH"
