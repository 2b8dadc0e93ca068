"""Pictures as plain data: methods describe them, and `report` draws them."""

from dataclasses import dataclass

from cpdbench.arrays import Floats


@dataclass(frozen=True)
class Curves:
    """Named curves over the series' indices; each has the series' length, NaN where undefined."""

    title: str
    curves: dict[str, Floats]
    log: bool = False
    #: Draw them on the series' own axes, as suits a fitted trend.
    over_series: bool = False


@dataclass(frozen=True)
class HeatMap:
    """`values[row, column]`: columns span the indices `x_span`, rows span `y_span` upwards."""

    title: str
    values: Floats
    x_span: tuple[float, float]
    y_span: tuple[float, float]
    y_label: str
    limits: tuple[float, float]
    log: bool = False


Panel = Curves | HeatMap
