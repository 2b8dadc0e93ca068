"""What `rich` gives up when one model must serve all seven data sets."""

from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import cpdbench


def study(out: Path) -> pd.DataFrame:
    own, pooled = (_areas(out, pooled) for pooled in (False, True))
    # Both are scored on the same series, so this error, which ignores that, is too large.
    given_up = own.assign(value=own.value - pooled.value, se=np.hypot(own.se, pooled.se))
    tables = {"own set": own, "all sets": pooled, "given up": given_up}
    return pd.concat([table.assign(training=name) for name, table in tables.items()]).reset_index()


def _areas(out: Path, pooled: bool) -> pd.DataFrame:
    config = yaml.safe_load(Path(__file__).with_name("ensembles.yaml").read_text(encoding="utf-8"))
    config["training"]["pooled"] = pooled
    config |= {"detectors": [{"method": "rich"}], "tables": []}
    summary = cpdbench.run(config, out / ("all_sets" if pooled else "own_set"), report=False)
    areas = summary[summary.metric == "pr_auc"].set_index("scenario")
    return areas[["metric", "value", "se", "runs"]]
