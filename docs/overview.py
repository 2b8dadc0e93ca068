"""Draws the README's picture from a run of configs/power.yaml: python docs/overview.py DIR."""

import io
import sys
from itertools import chain
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from cpdbench.report.canvas import as_bytes, house_style
from cpdbench.report.charts import Chart
from cpdbench.report.sweep_charts import power_curves
from cpdbench.report.view import View
from cpdbench.store.reading import read_results

#: In inches from the corner of the axes; the same for all charts, so that they line up.
FRAME = Bbox.from_extents(-0.55, -0.85, 3.05, 2.3)


def picture(chart: Chart) -> Image.Image:
    with house_style():
        figure = Figure()
        chart.draw(figure)
        return Image.open(io.BytesIO(as_bytes(figure, "png", dpi=160, bbox_inches=FRAME)))


def main(folder: str) -> None:
    charts = chain.from_iterable(power_curves(View(read_results(folder))))
    pictures = [picture(chart) for chart in charts]
    width, height = pictures[0].size
    strip = Image.new("RGB", (width * len(pictures), height))
    for place, one in enumerate(pictures):
        strip.paste(one, (place * width, 0))
    strip.quantize(256).save(Path(__file__).with_suffix(".png"), optimize=True)


if __name__ == "__main__":
    main(sys.argv[1])
