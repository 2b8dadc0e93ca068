"""The detectors that pass through the contract suite. A new method needs a case here.

Every rule applies to a case unless it declares an exemption, with the reason.
"""

from dataclasses import dataclass, field
from enum import Enum, auto

import pytest

from tests.contracts.series import (
    FREQUENCY,
    LATE_SHIFT,
    SEASONAL_SHIFT,
    SHIFT,
    SLOWER_RATE,
    Series,
)


class Rule(Enum):
    FINDS_THE_CHANGE = auto()
    ANY_UNIT = auto()
    ANY_ORIGIN = auto()
    SEES_PAST_AN_OUTLIER = auto()
    TAKES_ZEROS = auto()
    FINDS_A_STEP_FROM_ZEROS = auto()
    TUNABLE = auto()
    ALARMS_AT_ITS_CROSSING = auto()
    REACHES_ITS_LEVEL = auto()


@dataclass(frozen=True)
class Case:
    name: str
    #: The keywords of `cpdbench.detector`, less the threshold.
    entry: dict
    #: One at which false alarms are rare, where the default is not.
    threshold: float | None = None
    series: Series = SHIFT
    #: The longest delay on that series. None for an offline method, which must be exact.
    soon: int | None = 15
    exempt: dict[Rule, str] = field(default_factory=dict)
    #: For a method of quadratic cost: the option that its warning on a long series must name.
    linear_option: str | None = None

    @property
    def online(self):
        return self.soon is not None


def because(reason, *rules):
    return dict.fromkeys(rules, reason)


GIVEN_LEVEL = because("it is told the mean and the sd", Rule.ANY_UNIT, Rule.ANY_ORIGIN)
POSITIVE = because("its law starts at 0", Rule.ANY_ORIGIN)
OSCILLATION = {
    **because("a level is one more component of the signal", Rule.ANY_ORIGIN),
    **because("zeros span no subspace", Rule.TAKES_ZEROS, Rule.FINDS_A_STEP_FROM_ZEROS),
}
ONE_CHANGE = because("it reports one change at most", Rule.SEES_PAST_AN_OUTLIER)
NO_THRESHOLD = because("it has no threshold", Rule.TUNABLE, Rule.ALARMS_AT_ITS_CROSSING)
CONFIRMED = because(
    "a later check may drop an alarm", Rule.ALARMS_AT_ITS_CROSSING, Rule.REACHES_ITS_LEVEL
)
HANDS_OVER = because(
    "the next filter restarts on its own alarms, so its path depends on the threshold",
    Rule.ALARMS_AT_ITS_CROSSING,
)
SILENT = because(
    "it is the baseline that reports nothing",
    Rule.FINDS_THE_CHANGE,
    Rule.SEES_PAST_AN_OUTLIER,
    Rule.FINDS_A_STEP_FROM_ZEROS,
)

CHART_THRESHOLDS = {
    "cusum": 12,
    "ewma": 6,
    "glr": 18,
    "posterior": 12,
    "shewhart": 6,
    "shiryaev_roberts": 14,
}
BOCPD = {"method": "bocpd", "learn": 30}
CUSUM = {"method": "cusum"}
SSA = {"method": "ssa", "base": 40, "test": 30, "window": 20}
SSA_FREQUENCY = {"method": "ssa_frequency", "max_delay": 15, "min_shift": 0.05, "history": 100}
SEASONAL = {"method": "seasonal", "period": 12, "learn": 120}
VOTERS = [
    {**CUSUM, "threshold": 12},
    {"method": "ewma", "threshold": 6},
    {"method": "glr", "threshold": 18},
]

CASES = [
    Case("bocpd", BOCPD, 1e-3, linear_option="window"),
    Case("bocpd-window", {**BOCPD, "window": 90}, 1e-3, exempt=HANDS_OVER),
    Case("bocpd-wait", {**BOCPD, "wait": 5, "localiser": "median"}, 1e-3, linear_option="window"),
    Case(
        "bocpd-heuristic",
        {**BOCPD, "model": "heuristic"},
        1e-3,
        exempt=POSITIVE,
        linear_option="window",
    ),
    Case("bocpd-general", {"method": "bocpd", "model": "general"}, series=LATE_SHIFT, soon=30),
    Case(
        "bocpd-exponential",
        {**BOCPD, "model": "exponential"},
        1e-3,
        SLOWER_RATE,
        exempt=POSITIVE,
        linear_option="window",
    ),
    *(Case(name, {"method": name, "learn": 30}, at) for name, at in CHART_THRESHOLDS.items()),
    Case("cusum-given", CUSUM, 12, exempt=GIVEN_LEVEL),
    Case("kalman", {"method": "kalman", "learn": 40}, 3.8, soon=3),
    Case("window_difference", {"method": "window_difference", "learn": 30, "window": 8}, 5.5),
    Case(
        "ensemble-vote", {"method": "ensemble", "rule": "majority", "members": VOTERS, "learn": 30}
    ),
    Case("ensemble-trained", {"method": "ensemble", "lags": 1}, 4, exempt=GIVEN_LEVEL),
    Case("rich-trained", {"method": "rich"}, 8, exempt=GIVEN_LEVEL),
    Case("never", {"method": "never"}, exempt=SILENT | NO_THRESHOLD),
    Case("max_t", {"method": "max_t"}, soon=None, exempt=ONE_CHANGE),
    Case("segment_scan", {"method": "segment_scan", "segment": 50}, soon=None),
    *(
        Case(f"{search}-{cost}", {"method": search, "cost": cost}, soon=None, linear_option=option)
        for search, cost, option in [
            ("pelt", "mean", None),
            ("pelt", "meanvar", "binseg"),
            ("pelt", "linear", "binseg"),
            ("binseg", "mean", None),
            ("binseg", "meanvar", None),
            ("binseg", "linear", None),
        ]
    ),
    Case("auto", {"method": "auto"}, soon=None, exempt=NO_THRESHOLD),
    *(
        Case(f"ssa-{function}", {**SSA, "function": function}, 0.15, FREQUENCY, 30, OSCILLATION)
        for function in ("row", "column", "diagonal", "symmetric")
    ),
    Case("ssa_frequency", SSA_FREQUENCY, 6, FREQUENCY, 20, OSCILLATION),
    Case(
        "ssa_frequency-confirm",
        {**SSA_FREQUENCY, "confirm": 30},
        6,
        FREQUENCY,
        50,
        OSCILLATION | CONFIRMED,
    ),
    Case(
        "ssa_frequency-linear",
        {**SSA_FREQUENCY, "rule": "linear"},
        None,
        FREQUENCY,
        20,
        OSCILLATION,
    ),
    Case("scrubbed-max_t", {"method": "max_t", "scrub": {"length": 40, "step": 10}}, 6),
    Case("scrubbed-pelt", {"method": "pelt", "scrub": {"length": 40, "step": 10}}, 30),
    Case(
        "seasonal-cusum",
        {**CUSUM, "filter": SEASONAL},
        8,
        SEASONAL_SHIFT,
    ),
    Case(
        "seasonal-bocpd",
        {**BOCPD, "learn": 10, "window": 90, "filter": SEASONAL},
        0.02,
        SEASONAL_SHIFT,
        exempt=HANDS_OVER,
    ),
    Case(
        "local_trend-cusum",
        {**CUSUM, "filter": {"method": "local_trend", "window": 100, "degree": 1, "learn": 200}},
        8,
        LATE_SHIFT,
    ),
    Case("whiten-cusum", {**CUSUM, "filter": {"method": "whiten", "learn": 120}}, 12, LATE_SHIFT),
    Case(
        "whiten-pelt",
        {"method": "pelt", "filter": {"method": "whiten", "order": 1, "learn": 120}},
        None,
        LATE_SHIFT,
        None,
    ),
    Case("ewma_filter-cusum", {**CUSUM, "filter": {"method": "ewma", "learn": 120}}, 8, LATE_SHIFT),
    Case(
        "pca-cusum",
        {**CUSUM, "filter": {"method": "pca", "period": 12, "learn": 120}},
        20,
        SEASONAL_SHIFT,
    ),
]


def each_case(rule=None, *, online=None):
    """Runs a test on the cases to which `rule` applies."""
    cases = [case for case in CASES if rule not in case.exempt and online in (None, case.online)]
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.name)
