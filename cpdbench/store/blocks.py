"""Finished work: `<key>/<start>-<stop>.parquet` holds a row for each realisation in that range."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cpdbench.arrays import Columns
from cpdbench.errors import RunError, warn
from cpdbench.store.files import replacing, write_bytes

_BLOCK_NAME = re.compile(r"(\d+)-(\d+)\.parquet")


class BlockStore:
    """Safe to share between processes: a key and a range determine a block's content."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._sound: set[Path] = set()

    def missing(self, key: str, runs: int) -> list[range]:
        """The realisations below `runs` that no sound block holds."""
        gaps, reached = [], 0
        for span, path in self._blocks(key):
            if reached < span.stop and span.start < runs and self._is_sound(path, span):
                gaps += [range(reached, span.start)] * (reached < span.start)
                reached = span.stop
        return gaps + [range(reached, runs)] * (reached < runs)

    def write(self, key: str, span: range, columns: Columns) -> None:
        path = self._root / key / f"{span.start}-{span.stop}.parquet"
        table = pa.table({name: _to_arrow(values) for name, values in columns.items()})
        with replacing(path) as draft:
            pq.write_table(
                table, draft, use_dictionary=False, write_statistics=False, write_page_checksum=True
            )
        self._sound.add(path)

    def read(self, key: str, runs: int) -> Columns:
        """The first `runs` realisations, once none is `missing`."""
        columns: Columns = {}
        reached = 0
        for span, path in self._blocks(key):
            stop = min(span.stop, runs)
            if span.start <= reached < stop and path in self._sound:
                for name, values in _read(path).items():
                    if name not in columns:
                        columns[name] = np.empty((runs, *values.shape[1:]), values.dtype)
                    columns[name][reached:stop] = values[reached - span.start : stop - span.start]
                reached = stop
        if reached < runs:
            raise RunError(f"blocks in {self._root} went missing; the same command redoes them")
        return columns

    def read_model(self, key: str) -> dict[str, Any] | None:
        try:
            return json.loads((self._root / key / "model.json").read_bytes())
        except (FileNotFoundError, ValueError):
            return None

    def write_model(self, key: str, learned: dict[str, Any]) -> None:
        write_bytes(self._root / key / "model.json", json.dumps(learned).encode())

    def _blocks(self, key: str) -> Iterator[tuple[range, Path]]:
        named = ((_BLOCK_NAME.fullmatch(path.name), path) for path in (self._root / key).glob("*"))
        for start, stop, path in sorted((int(m[1]), int(m[2]), path) for m, path in named if m):
            yield range(start, stop), path

    def _is_sound(self, path: Path, span: range) -> bool:
        if path not in self._sound:
            try:
                whole = {len(values) for values in _read(path).values()} == {len(span)}
            except (pa.ArrowException, OSError, ValueError):
                whole = False
            if not whole:
                warn(f"{path} is damaged, and is computed again")
                path.unlink(missing_ok=True)
                return False
            self._sound.add(path)
        return True


def _to_arrow(values: np.ndarray) -> pa.Array:
    flat = pa.array(values.ravel())
    return flat if values.ndim == 1 else pa.FixedSizeListArray.from_arrays(flat, values.shape[1])


def _read(path: Path) -> Columns:
    with pq.ParquetFile(path, page_checksum_verification=True) as file:
        table = file.read(use_threads=False)
    columns = {}
    for name in table.column_names:
        array = table[name].combine_chunks()
        wide = pa.types.is_fixed_size_list(array.type)
        values = (array.flatten() if wide else array).to_numpy(zero_copy_only=False)
        columns[name] = values.reshape(len(array), -1) if wide else values
    return columns
