import numpy as np
import pytest

from cpdbench.detectors.events import Detection
from cpdbench.errors import InputError
from cpdbench.panels import Curves, HeatMap
from cpdbench.report import series_plot
from cpdbench.report.series_plot import envelope, plot_series

X = np.sin(np.arange(200.0)) + 5 * (np.arange(200) >= 103)
FOUND = Detection([103], [108])


@pytest.fixture
def drawn(tmp_path, monkeypatch):
    """Plots, and returns the figure's axes."""
    figures, save = [], series_plot.as_bytes

    def keep(figure, kind, **options):
        figures.append(figure)
        return save(figure, kind, **options)

    def plot(values=X, detection=FOUND, **options):
        plot_series(tmp_path / "plot.svg", values, detection, title="$\\frac{$ <b>", **options)
        return figures[-1].axes

    monkeypatch.setattr(series_plot, "as_bytes", keep)
    return plot


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("new/a.pdf", b"%PDF")])
def test_the_suffix_sets_the_format(tmp_path, name, start):
    plot_series(tmp_path / name, X, FOUND, title="Разладка")
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_bad_path_is_the_users_mistake(tmp_path):
    with pytest.raises(InputError, match="did you mean 'png'"):
        plot_series(tmp_path / "a.pgn", X, FOUND, title="")
    (tmp_path / "a.png").mkdir()
    with pytest.raises(InputError, match="cannot write"):
        plot_series(tmp_path / "a.png", X, FOUND, title="")


def test_events_and_panels_are_drawn_where_they_belong(drawn):
    panels = [
        Curves("Trend", {"_trend": X}, over_series=True),
        Curves("Residuals", {"a": X, "b": -X}, log=True),
        HeatMap("Runs", np.eye(200), (0, 199), (0, 199), "run length", (1e-4, 1), log=True),
    ]
    times = [f"day {n}" for n in range(200)]
    top, statistic, *rest = drawn(statistic=X, threshold=3, panels=panels, times=times, truth=[100])
    assert [rules.get_segments()[0][0, 0] for rules in top.collections] == [100, 103]
    assert top.lines[-1].get_xdata().tolist() == [108]
    assert top.get_legend().get_texts()[0].get_text() == "_trend"
    assert statistic.lines[-1].get_ydata() == [3, 3]
    assert [axes.get_title("left") for axes in rest] == ["Residuals", "Runs"]
    assert "day 100\n100" in [label.get_text() for label in rest[-1].get_xticklabels()]


@pytest.mark.parametrize(
    ("statistic", "threshold"),
    [
        (np.linspace(0, 1e4, 200), 5),
        (np.logspace(0, -300, 200), 1e-14),
        (np.linspace(1, 0, 200), 0.04),
    ],
)
def test_the_threshold_and_the_way_to_it_are_in_view(drawn, statistic, threshold):
    axes = drawn(statistic=statistic, threshold=threshold)[1]
    to_height = axes.transData + axes.transAxes.inverted()
    start, level = to_height.transform([(0, statistic[0]), (0, threshold)])[:, 1]
    assert 0 < start < 1
    assert 0.05 < level < 0.95


@pytest.mark.parametrize("values", [[1.0], [0.0] * 9, [np.nan, 1, np.inf, 1.7e308, -1.7e308]])
def test_awkward_series_are_drawn(drawn, values):
    values = np.array(values)
    top, _ = drawn(values, Detection(), statistic=values, threshold=0.5)
    assert top.get_title("left") == "No change found"


def test_a_million_values_keep_their_spikes_and_gaps():
    values = np.zeros(1_000_000)
    values[[123_457, 999_999]] = 9, -7
    values[500_000:510_000] = np.nan
    x, y = envelope(values)
    assert len(x) <= 4000
    assert (np.nanmax(y), np.nanmin(y)) == (9, -7)
    assert x[np.nanargmax(y)] == pytest.approx(123_457, abs=500)
    assert np.isnan(y[(x > 500_000) & (x < 509_000)]).all()
