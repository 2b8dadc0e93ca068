"""One small series, and the means to write it as people and programs do."""

from datetime import date, timedelta

import numpy as np

from cpdbench.series.source import SeriesFile

VALUES = (
    1200 + 20 * np.random.default_rng(0).standard_normal(60) + 150 * (np.arange(60) >= 33)
).round(2)
DAYS = [date(2024, 1, 1) + timedelta(days) for days in range(60)]
DATES = [day.isoformat() for day in DAYS]


def table(row="{day},{value}", head="date,value\n", tail="", values=VALUES):
    rows = enumerate(zip(DAYS, values.tolist(), strict=True))
    lines = [row.format(at=at, nth=at + 1, day=day, value=value) for at, (day, value) in rows]
    return head + "\n".join(lines) + "\n" + tail


def european(text):
    """Swap points and commas in a text whose only points and commas are in numbers."""
    return text.translate(str.maketrans(".,", ",."))


def with_line(text, line, content):
    """Put `content` in place of a line, counted from 1."""
    lines = text.split("\n")
    lines[line - 1] = content
    return "\n".join(lines)


def load(folder, content, **options):
    path = folder / "series.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return SeriesFile.parse({"path": path, **options}).load()
