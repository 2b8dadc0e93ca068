"""report.html and the plots."""

from cpdbench.report.terminal import summary_text
from cpdbench.store.results import Results


def render_report(results: Results) -> dict[str, bytes]:
    from html import escape

    return {"report.html": f"<meta charset=utf-8><pre>{escape(summary_text(results))}".encode()}
