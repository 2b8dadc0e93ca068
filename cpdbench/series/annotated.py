"""Real series with their known changes: the value of a scenario's `data`."""

import glob
import re
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, field_validator, model_validator

from cpdbench.arrays import Flags, Floats
from cpdbench.errors import InputError, unknown, warn
from cpdbench.parameters import BASE_FOLDER, Probability, UserPath
from cpdbench.series.columns import Column
from cpdbench.series.formats import naming
from cpdbench.series.marks import Marks, from_data, locate, read_marks
from cpdbench.series.options import Name, ReadOptions
from cpdbench.series.table import Table, read_table

_DEFAULT_ANNOTATIONS = "annotations.json"
_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".json", ".parquet", ".npy", ".npz", ".xlsx", ".gz"}
_NOT_DATA = r"(?i)(^|/)([.~]|readme|licen[cs]e)"
_FLAGS = {"0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}

_ONE_OR_MORE = BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given])


class AnnotatedSeries(NamedTuple):
    """`values` has NaN at skipped gaps. `annotations` has each annotator's change points."""

    name: str
    values: Floats
    annotations: list[list[int]]
    #: Where the series is faulty, if `labels` or `faults` say so.
    changed: Flags | None = None


class AnnotatedData(ReadOptions):
    """Series from files, and where they change. A bare path stands for `path`."""

    path: Annotated[tuple[UserPath, ...], _ONE_OR_MORE]
    """A file, a folder or a pattern such as data/*.csv, or a list of them."""
    annotations: Any = None
    """The change points, or a file of them; by default annotations.json beside the series."""
    labels: Name | None = None
    """A column that is 1 during a fault and 0 otherwise."""
    faults: Any = None
    """Intervals [start, end) of faults, or a file of them."""
    column: Name | None = None
    """The series, by name or 0-based position, in files that have several."""
    include: Annotated[tuple[Name, ...], _ONE_OR_MORE] = ()
    """Use only the series with these names; * stands for any text."""
    exclude: Annotated[tuple[Name, ...], _ONE_OR_MORE] = ()
    """Leave out the series with these names."""
    train_share: Probability = 0.5
    """The share of the data that a trained detector learns from; the rest is scored."""

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_paths(cls, given: Any) -> Any:
        return {"path": given} if isinstance(given, str | PathLike | list | tuple) else given

    @field_validator("annotations", "faults")
    @classmethod
    def _resolve_path(cls, given: Any) -> Any:
        is_path = isinstance(given, str | PathLike)
        return BASE_FOLDER.get() / Path(given).expanduser() if is_path else given

    @model_validator(mode="after")
    def _one_kind_of_truth(self) -> Self:
        given = [
            key for key in ("annotations", "labels", "faults") if getattr(self, key) is not None
        ]
        if len(given) > 1:
            raise InputError(f"give only one of {' and '.join(given)}", given[-1])
        return self

    def load(self) -> list[AnnotatedSeries]:
        """A file that was named must be usable. One found in a folder is left out if it is not."""
        files = self._files()
        names = _series_names(list(files))
        chosen = self._chosen(list(names.values()))

        @lru_cache
        def marks_in(path: Path) -> Marks:
            with naming(path):
                return read_marks(path, set(names.values()), intervals=self.faults is not None)

        loaded, left_out = [], []
        for path, name in names.items():
            if name not in chosen:
                continue
            source = self._truth_source(path)
            if isinstance(source, Path):
                marks = marks_in(source)
            else:
                marks = from_data(source, set(names.values()), intervals=self.faults is not None)
            try:
                table = read_table(path, self)
                with naming(path):
                    loaded.append(self._annotate(name, table, marks))
            except InputError as error:
                if files[path]:
                    raise
                left_out.append(error.reason)
        if not loaded:
            raise InputError(f"no series can be used. {' '.join(left_out[:1])}".strip(), "path")
        for reason in left_out:
            warn(f"left out {reason}")
        return loaded

    def _files(self) -> dict[Path, bool]:
        """Each file, and whether the user named it."""
        truth = [
            path.resolve() for path in (self.annotations, self.faults) if isinstance(path, Path)
        ]
        files: dict[Path, bool] = {}
        for path in self.path:
            if path.is_file():
                files[path] = True
                continue
            found = [file for file in _expand(path) if file.resolve() not in truth]
            if not found:
                raise InputError(f"found no file of a series at {path}", "path")
            files = {**dict.fromkeys(found, False), **files}
        return dict(sorted(files.items()))

    def _chosen(self, names: list[str]) -> set[str]:
        def matching(key: str, patterns: Sequence[str]) -> set[str]:
            for pattern in patterns:
                if not any(_matches(name, pattern) for name in names):
                    raise InputError(unknown("series", pattern, names), key)
            return {name for name in names if any(_matches(name, like) for like in patterns)}

        return (matching("include", self.include) or set(names)) - matching("exclude", self.exclude)

    def _truth_source(self, series: Path) -> Any:
        if self.labels is not None:
            return []
        if (given := self.annotations if self.faults is None else self.faults) is not None:
            return given
        for folder in series.resolve().parents[:3]:  # TCPD keeps it two folders above a series
            if (folder / _DEFAULT_ANNOTATIONS).is_file():
                return folder / _DEFAULT_ANNOTATIONS
        raise InputError(
            f"where does {series} change? Give annotations, labels or faults, "
            f"or put {_DEFAULT_ANNOTATIONS} beside it"
        )

    def _annotate(self, name: str, table: Table, marks: Marks) -> AnnotatedSeries:
        labels = None if self.labels is None else table.sheet.column(self.labels)
        values = table.values(table.choose_one(self.column, other_than=labels))
        own = marks.get(name, marks.get(""))
        if labels is not None:
            changed = _flags(table, labels)
        elif self.faults is not None:
            changed = _within([pair for pairs in (own or {}).values() for pair in pairs], table)
        elif own:
            places = [{locate(mark, len(table), table.times) for mark in m} for m in own.values()]
            return AnnotatedSeries(name, values, [sorted(at - {0, len(table)}) for at in places])
        else:
            raise InputError(f"the annotations do not mention {name!r}")
        edges = np.flatnonzero(np.diff(changed)) + 1
        return AnnotatedSeries(name, values, [edges.tolist()], changed)


def _expand(path: Path) -> list[Path]:
    """The series in a folder and those below it, or those that match a pattern."""
    if path.is_dir():
        found = [file for file in path.rglob("*") if file.suffix.lower() in _SUFFIXES]
        found = [
            file for file in found if not re.search(_NOT_DATA, file.relative_to(path).as_posix())
        ]
    else:
        found = [Path(file) for file in glob.glob(str(path), recursive=True)]  # noqa: PTH207
    return [file for file in found if file.is_file() and file.name != _DEFAULT_ANNOTATIONS]


def _series_names(files: list[Path]) -> dict[Path, str]:
    """A series is called after its file, with as much of the path as tells it from the others."""
    names = {path: path.stem for path in files}
    for longer in (lambda path: f"{path.parent.name}/{path.stem}", Path.as_posix):
        uses = Counter(names.values())
        names = {path: longer(path) if uses[name] > 1 else name for path, name in names.items()}
    return names


def _matches(name: str, pattern: str) -> bool:
    return name == pattern or fnmatchcase(name, pattern)


def _flags(table: Table, labels: Column) -> Flags:
    flags = []
    for index, cell in enumerate(table.texts(labels)):
        flag = _FLAGS.get(re.sub(r"[.,]0*$", "", cell.lower()))
        if flag is None:
            raise InputError(
                f"{table.place(index)}: a label must be 0 or 1, not {cell!r}", "labels"
            )
        flags.append(flag)
    return np.array(flags)


def _within(intervals: list[Any], table: Table) -> Flags:
    changed = np.zeros(len(table), dtype=bool)
    for interval in intervals:
        if not isinstance(interval, list | tuple) or len(interval) != 2:
            raise InputError(f"expected an interval [start, end], not {interval!r:.60}", "faults")
        start, end = (locate(mark, len(table), table.times) for mark in interval)
        if end <= start:
            raise InputError(
                f"the interval {list(interval)} is empty: its end is the first place after it",
                "faults",
            )
        changed[start:end] = True
    return changed
