import re
import shutil
import subprocess

import pytest

from cpdbench.report.tables import render_tables
from cpdbench.report.tex_text import escape
from tests.report import studies

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def sources(results):
    return "".join(v.decode() for path, v in render_tables(results).items() if path.endswith("tex"))


def faults_in_compiling(source, folder):
    start = "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\\listoftables\n"
    (folder / "paper.tex").write_text(f"{start}{source}\\end{{document}}", encoding="utf-8")
    for _ in range(2):  # the second pass reads the captions and labels back
        command = ["pdflatex", "-interaction=batchmode", "-draftmode", "paper.tex"]
        subprocess.run(command, cwd=folder, capture_output=True, check=False)
    log = (folder / "paper.log").read_text(errors="replace")
    return re.findall(r"^!.*|Overfull.*|Float too large.*|Missing character.*", log, re.MULTILINE)


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("50%_a&b", r"50\%\_a\&b"),
        ("$x", r"\$x"),
        ("<b>", r"\textless{}b\textgreater{}"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("a--b", "a-{}-b"),
        ("α ≤ 1", r"$\alpha$ $\le$ 1"),
        ("Разладка", "Разладка"),
    ],
)
def test_text_is_escaped(text, source):
    assert escape(text) == source


def test_a_split_table_keeps_every_figure_once():
    results = studies.pairs(laws="abcdefgh", names="wxyz")
    source = sources(results)
    assert source.count("(continued)") > 1
    shown = re.findall(r"(\d\.\d+)\\[,\\]", source)
    assert sorted(map(float, shown)) == sorted(results.summary["value"])


@needs_latex
def test_the_check_itself_sees_faults(tmp_path):
    assert len(faults_in_compiling("\\hbox to 1pt{too wide} a_b\n", tmp_path)) >= 2


@needs_latex
def test_hostile_labels_compile_with_booktabs_alone(tmp_path):
    tables = [{"name": text, "caption": text, "metric": ["power"]} for text in studies.HOSTILE]
    results = studies.pairs(
        studies.HOSTILE[5:], studies.HOSTILE[:5], levels=(1e-14,), tables=tables
    )
    assert faults_in_compiling(sources(results), tmp_path) == []


@needs_latex
def test_wide_and_long_tables_fit_the_page(tmp_path):
    laws = ["W" * 90, "a long name with many words in it " * 3, *"abcdefghij"]
    names = ["M" * 70, *(f"detector (learn={n}, hazard=0.002)" for n in range(12))]
    source = sources(studies.pairs(laws, names)) + sources(studies.shifts(names))
    assert faults_in_compiling(source, tmp_path) == []
