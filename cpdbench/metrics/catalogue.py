"""Every built-in metric, in the order in which results list them."""

from typing import Literal, NamedTuple


class Metric(NamedTuple):
    title: str
    #: A rate counts runs; a share is a mean or an area between 0 and 1; steps count values.
    unit: Literal["rate", "share", "steps", "number"]
    better: Literal["higher", "lower", "neither"]
    meaning: str


METRICS = {
    "significance": Metric(
        "Significance", "rate", "lower", "share of change-free runs with any alarm"
    ),
    "arl": Metric("Average run length", "steps", "neither", "mean of the first alarm's index + 1"),
    "cut_runs": Metric(
        "Cut runs", "number", "lower", "number of runs that reached max_length with no alarm"
    ),
    "power": Metric("Power", "rate", "higher", "share of runs with any alarm, even an early one"),
    "localisation_power": Metric(
        "Localisation power",
        "rate",
        "higher",
        "share of runs whose first change point is within the margin of the true one",
    ),
    "fpr": Metric("FPR", "rate", "lower", "share of runs with a first alarm before the change"),
    "tpr": Metric(
        "TPR", "rate", "higher", "share of runs with a first alarm within max_delay of the change"
    ),
    "fnr": Metric("FNR", "rate", "lower", "share of runs with a later first alarm, or none"),
    "delay": Metric(
        "Mean delay", "steps", "lower", "first alarm minus the change, where it is not early"
    ),
    "delay_median": Metric("Median delay", "steps", "lower", "the median of that delay"),
    "hit_rate": Metric(
        "Hit rate", "rate", "higher", "share of runs with some change point within the margin"
    ),
    "spurious_rate": Metric(
        "Spurious rate", "rate", "lower", "share of runs with some other change point"
    ),
    "estimated_delay": Metric(
        "Mean delay from the estimate",
        "steps",
        "lower",
        "alarm minus its own change point, averaged over the alarms of each run that has any",
    ),
    "estimated_delay_median": Metric(
        "Median delay from the estimate", "steps", "lower", "the median of that delay over runs"
    ),
    "precision": Metric(
        "Precision", "share", "higher", "share of the reported change points that match a true one"
    ),
    "recall": Metric("Recall", "share", "higher", "share of the true change points that are found"),
    "f1": Metric("F1", "share", "higher", "harmonic mean of precision and recall, per series"),
    "cover": Metric(
        "Covering", "share", "higher", "overlap of the true segments with the reported ones"
    ),
    "loss": Metric(
        "Loss",
        "number",
        "lower",
        "cost-weighted shares of normal time under alarm and of changed time without one",
    ),
    "pr_auc": Metric(
        "Pointwise PR area", "share", "higher", "average precision over all values of all series"
    ),
    "event_pr_auc": Metric(
        "Event PR area", "share", "higher", "average precision over changes and alarm episodes"
    ),
    "max_before": Metric(
        "Maximum before", "number", "neither", "the statistic's maximum before the change"
    ),
    "percentile_before": Metric(
        "Percentile before", "number", "neither", "its chosen percentile before the change"
    ),
    "crossing_rate": Metric(
        "Crossing rate", "rate", "higher", "share of runs in which it crosses from the change on"
    ),
    "crossing": Metric(
        "Crossing", "steps", "lower", "index of its first crossing from the change on"
    ),
    "statistic_at_crossing": Metric(
        "Statistic at the crossing", "number", "neither", "its value at that crossing"
    ),
}


def describe_metric(name: str) -> Metric:
    """Also for `statistic_after_<steps>` and for a method's own observations."""
    title = name.replace("_", " ").capitalize()
    return METRICS.get(name) or Metric(title, "number", "neither", "mean over the runs")
