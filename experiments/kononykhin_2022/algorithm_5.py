"""Tables 5.1-5.6: Algorithm 5 (`rule: linear`), and the calibrated rule on the same series.

The allowed delay belongs to both the detector and the scoring, so each delay is a run of its own.
"""

from pathlib import Path

import pandas as pd

import cpdbench

DELAYS = (15, 30, 45)
NEW_PERIODS = range(3, 10)
NOISE_SDS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7)
RUNS = 2000


def study(out: Path) -> pd.DataFrame:
    cells = {f"1/{p}, sd {sd}": (f"1/{p}", sd) for p in NEW_PERIODS for sd in NOISE_SDS}
    scenarios = [_scenario(name, *cell) for name, cell in cells.items()]
    summaries = []
    for delay in DELAYS:
        config = {
            "name": f"delay_{delay}",
            "seed": 2022,
            "scenarios": scenarios,
            "detectors": [
                {"name": rule, "method": "ssa_frequency", "rule": rule, "max_delay": delay}
                for rule in ("linear", "calibrated")
            ],
            "scoring": {"max_delay": delay},
        }
        summary = cpdbench.run(config, out / f"delay_{delay}", report=False)
        summaries.append(summary.assign(max_delay=delay))
    rows = pd.concat(summaries, ignore_index=True).rename(columns={"detector": "rule"})
    rows[["new_frequency", "noise_sd"]] = [cells[name] for name in rows["scenario"]]
    keys = ["max_delay", "rule", "new_frequency", "noise_sd"]
    rows = rows[rows["metric"].isin(["fpr", "tpr", "fnr", "delay"])]
    return rows[[*keys, "metric", "value", "se", "low", "high", "runs"]]


def _scenario(name: str, new_frequency: str, noise_sd: float) -> dict[str, object]:
    sinusoid = {"process": "sinusoid", "noise_sd": noise_sd}
    return {
        "name": name,
        "runs": RUNS if noise_sd else RUNS // 10,  # without noise they are all alike
        "length": 800,
        "change_at": 300,
        "before": {**sinusoid, "frequency": "1/10"},
        "after": {**sinusoid, "frequency": new_frequency},
    }
