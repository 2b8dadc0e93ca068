"""The results behind Tatyanenko 2025, from the author's repository, read in place."""

from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import cpdbench

GRID = Path(__file__).parents[2] / "experiments/tatyanenko_2025/grid.yaml"
THEIR_NAMES = {"hit_rate": "tp_rate", "spurious_rate": "fp_rate", "significance": "fp_rate"}


def z_scores(summary, data_folder):
    """The pooled two-sample score of each TP and FP cell that both have."""
    ours = summary.rename(columns={"detector.learn": "learning_size"})
    quiet = ours["after"].isna()
    ours = ours[quiet == (ours["metric"] == "significance")]
    ours = ours.assign(metric=ours["metric"].map(THEIR_NAMES)).fillna({"after": ""})
    theirs = pd.read_csv(data_folder / "bocpd_2025_author_grid.csv").fillna({"after": ""})
    keys = ["before", "after", "learning_size", "threshold", "metric"]
    cells = ours.merge(theirs, on=keys, suffixes=("", "_theirs")).set_index(keys)
    n, m = cells["runs"], cells["n_runs"]
    pooled = (n * cells["value"] + m * cells["value_theirs"]) / (n + m)
    error = np.sqrt(pooled * (1 - pooled) * (1 / n + 1 / m))
    return (cells["value"] - cells["value_theirs"]) / error.where(error > 0, 1)


def test_a_part_of_the_grid(data_folder, tmp_path):
    config = yaml.safe_load(GRID.read_text())
    del config["tables"]
    config["detectors"][0] |= {"learn": [50, 5], "threshold": 0.04}
    z = z_scores(cpdbench.run(config, tmp_path, runs=100, jobs=1, report=False), data_folder)
    assert len(z) == 110
    assert z.abs().max() <= 4
