"""Evaluating prepared cells, and gathering the rows of the result tables."""

from collections.abc import Sequence
from typing import Any

from cpdbench.config.plan import Experiment
from cpdbench.engine.evaluation import Evaluation
from cpdbench.engine.precision import runs_wanted, widest_interval
from cpdbench.engine.preparation import Prepared
from cpdbench.engine.runner import Runner
from cpdbench.errors import warn
from cpdbench.metrics.areas import event_area, pointwise_area, pr_curve

Rows = list[dict[str, Any]]


def evaluate(
    experiment: Experiment, prepared: Sequence[Prepared], runner: Runner
) -> list[Evaluation]:
    precision = experiment.settings.precision
    waiting = evaluations = [Evaluation(ready) for ready in prepared]
    capped = []
    while waiting:
        jobs = [job for e in waiting for job in (*e.outcome_jobs(), *e.score_jobs())]
        runner.complete(jobs, "evaluating")
        ran, waiting = waiting, []
        for evaluation in ran:
            evaluation.estimate(runner)
            if precision and evaluation.cell.scenario.shape != "data":
                width = widest_interval(evaluation.estimates, precision)
                if (runs := runs_wanted(evaluation.runs, width, precision)) > evaluation.runs:
                    evaluation.runs = runs
                    waiting.append(evaluation)
                elif width > precision.width:
                    capped.append(evaluation.cell)
    if capped:
        warn(f"{len(capped)} cells reached max_runs short of the precision, first {capped[0]}")
    if cut := [e.cell for e in evaluations if any(_was_cut(level) for level in e.estimates)]:
        warn(f"{len(cut)} cells have runs cut at max_length, so arl is too low; first {cut[0]}")
    return evaluations


def _was_cut(estimates: dict[str, Any]) -> bool:
    return "cut_runs" in estimates and estimates["cut_runs"].value > 0


def threshold_rows(prepared: Sequence[Prepared]) -> Rows:
    return [
        Evaluation(ready).keys(level) | found._asdict() | {"threshold": found.value}
        for ready in prepared
        for level, found in ready.calibrated
    ]


def summary_and_curve_rows(evaluations: Sequence[Evaluation], runner: Runner) -> tuple[Rows, Rows]:
    summary: Rows = []
    curves: Rows = []
    for evaluation in evaluations:
        scenario, detector = evaluation.cell
        names = {"scenario": scenario.name, "detector": detector.name}
        before, after = scenario.titles
        cell = scenario.leaves | detector.leaves | names | {"before": before, "after": after}
        groups = list(zip(evaluation.levels(), evaluation.estimates, strict=True))
        if pooled := evaluation.pooled_scores(runner):
            areas = {"pr_auc": pointwise_area(*pooled), "event_pr_auc": event_area(*pooled)}
            groups.append(({}, areas))
            curve = pr_curve(*pooled)
            if evaluation.ready.method.alarms_below:  # its scores were turned round
                curve["threshold"] = -curve["threshold"]
            points = zip(*curve.values(), strict=True)
            curves += [names | dict(zip(curve, point, strict=True)) for point in points]
        for keys, estimates in groups:
            summary += [cell | keys | {"metric": m} | e._asdict() for m, e in estimates.items()]
    return summary, curves
