"""The four diagnostics of Tatyanenko 2024, section 5.5, from one pass with the detector off."""

from typing import TYPE_CHECKING

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.filter import NEVER
from cpdbench.detectors.bocpd.stream import BocpdStream
from cpdbench.panels import Curves, HeatMap, Panel

if TYPE_CHECKING:
    from cpdbench.detectors.bocpd.method import Bocpd

#: A longer series is looked at in this many places, and longer runs are pooled into as many rows.
_COLUMNS, _ROWS = 2000, 500


def diagnostics(method: "Bocpd", series: Floats) -> list[Panel]:
    stream = BocpdStream(method.model_copy(update={"rule": "threshold"}), NEVER)
    pieces = np.array_split(series, min(len(series), _COLUMNS))
    longest = min(len(series), method.window or len(series)) - method.learn
    pooled = longest // _ROWS + 1
    image = np.zeros((longest // pooled + 1, len(pieces)))
    paths, likeliest = [], np.full(len(pieces), np.nan)
    for column, piece in enumerate(pieces):
        paths.append(stream.score(piece))
        if not np.isnan(paths[-1][-1]):
            chances = stream.filter.run_lengths()
            rows = np.add.reduceat(chances, np.arange(0, len(chances), pooled))
            image[: len(rows), column] = rows
            likeliest[column] = chances.argmax()
    no_change = np.concatenate(paths)
    prevails = np.where(np.isnan(no_change), np.nan, no_change > method.hazard)
    return [
        HeatMap(
            "Run-length posterior",
            image,
            x_span=(0, len(series)),
            y_span=(0, len(image) * pooled),
            y_label="run length",
            limits=(1e-4, 1),
            log=True,
        ),
        Curves("Probability of the longest run", {"no change": no_change}),
        Curves("Longest run more probable than a new one", {"1 if so": prevails}),
        Curves(
            "Most probable run length",
            {"run length": np.repeat(likeliest, [len(piece) for piece in pieces])},
        ),
    ]
