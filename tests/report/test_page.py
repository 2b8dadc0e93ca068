import base64
from dataclasses import replace
from html.parser import HTMLParser
from urllib.parse import unquote
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from cpdbench.report.page import render_report
from cpdbench.report.tables import render_tables
from cpdbench.report.terminal import summary_text
from tests.report import studies


class Page(HTMLParser):
    def __init__(self, files):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(files["report.html"].decode())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [found[attribute] for _, found in self.tags if attribute in found]


@pytest.fixture(scope="module")
def hostile():
    name = "</title><script>"
    results = studies.faults(studies.HOSTILE)
    results.manifest.update(name=name, config_text=f"name: </pre>{name}")
    return results, render_report(results)


def test_the_page_needs_no_other_file_and_its_links_lead_somewhere(hostile):
    results, files = hostile
    page = Page(files)
    assert [source[:19] for source in page.values("src")] == ["data:image/svg+xml;"] * 2
    targets = {*files, *render_tables(results), *(f"#{name}" for name in page.values("id"))}
    assert {unquote(link) for link in page.values("href")} <= targets
    assert page.values("id")[0] == "main"


def test_hostile_labels_stay_text(hostile):
    page = Page(hostile[1])
    assert "script" not in [tag for tag, _ in page.tags]
    assert "name: </pre></title><script>" in page.text
    assert all(label in page.text for label in studies.HOSTILE[:-1])
    for source in page.values("src"):
        picture = ElementTree.fromstring(base64.b64decode(source.partition(",")[2]))
        assert not [node for node in picture.iter() if node.tag.endswith("script")]


def test_plots_are_pdfs_with_fonts_that_publishers_accept(hostile):
    plots = {path: content for path, content in hostile[1].items() if path != "report.html"}
    assert set(plots) == {"plots/main_result.pdf", "plots/precision_by_recall_fault.pdf"}
    assert all(pdf.startswith(b"%PDF") and b"/Type3" not in pdf for pdf in plots.values())


def test_the_bytes_depend_on_nothing_but_the_results(hostile):
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9}):
        assert render_report(hostile[0]) == hostile[1]


@pytest.mark.parametrize("figure", [np.nan, np.inf, 0.0])
def test_undefined_and_infinite_figures_are_drawn_around(figure):
    results = studies.run_lengths()
    rows = results.summary.copy()
    rows.loc[rows["detector"] == "ewma", ["value", "se", "low", "high"]] = figure
    rows.loc[rows["threshold"] == 5, "threshold"] = np.inf
    results = replace(results, summary=rows)
    assert "328" in Page(render_report(results)).text
    assert "328 (11)" in summary_text(results)


def test_a_large_study_draws_a_bounded_number_of_plots_and_says_so():
    files = render_report(studies.pairs(laws="ab", names=[f"d{n}" for n in range(110)]))
    assert len(files) == 1 + 1 + 12
    text = " ".join(Page(files).text.split())
    assert "Only 12 of these are drawn" in text
    assert "Only 200 of 220 rows" in text


def test_the_command_redraws_a_study_as_it_was(cli, tmp_path):
    (tmp_path / "study.yaml").write_text(
        "runs: 20\n"
        "scenarios: [{length: 40, before: {process: normal}}]\n"
        "detectors: [{method: shewhart, threshold: 2}]\n"
    )
    assert cli("run", "study.yaml", "--out", "out", "--jobs", 1).exit_code == 0
    drawn = [tmp_path / "out/report.html", *tmp_path.glob("out/[tp][al]*/*")]
    before = {path: path.read_bytes() for path in drawn}
    assert {path.suffix for path in drawn} == {".html", ".pdf", ".tex", ".csv", ".md"}
    for path in drawn:
        path.unlink()
    assert cli("report", "out").stdout.strip().endswith("report.html")
    assert {path: path.read_bytes() for path in drawn} == before


def test_the_command_refuses_a_folder_with_no_study(cli):
    result = cli("report", "nowhere")
    assert result.exit_code == 2
    assert "nowhere" in result.stderr
