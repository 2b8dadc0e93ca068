"""What the user asked of `detect`, apart from the detector."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cpdbench.errors import InputError
from cpdbench.monitor.events import events_format
from cpdbench.series.options import ReadOptions

STANDARD_INPUT = Path("-")


class ReadFlags(ReadOptions):
    """Reading options that came from the command line, and are spelled so in messages."""

    def spell(self, key: str, value: Any = "") -> str:
        return f"--{key.replace('_', '-')} {'' if value is True else value}".rstrip()


@dataclass(frozen=True)
class Request:
    source: Path
    options: ReadFlags
    columns: tuple[str, ...]
    as_json: bool
    out: Path | None
    plot: Path | None
    jobs: int | None

    @property
    def source_name(self) -> str:
        return "standard input" if self.source == STANDARD_INPUT else str(self.source)

    def check_outputs(self) -> None:
        """Before any work."""
        if self.out is not None:
            events_format(self.out)
        if self.plot is not None:
            from cpdbench.report.series_plot import plot_format

            plot_format(self.plot)
        for path in filter(None, (self.out, self.plot)):
            if path.exists() and self.source.exists() and path.samefile(self.source):
                raise InputError(f"{path} is the file being read; write to another")
