"""A study's own series with their labels, as a long table."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from cpdbench.config.plan import ScenarioPlan
from cpdbench.engine.realisations import Realisations
from cpdbench.errors import InputError
from cpdbench.names import csv_text
from cpdbench.processes.sample import Sample
from cpdbench.store.files import replacing

_SCHEMA = pa.schema(
    {
        "scenario": pa.string(),
        "realisation": pa.int64(),
        "index": pa.int64(),
        "value": pa.float64(),
        "segment": pa.int64(),
        "changed": pa.int8(),
    }
)
_WRITERS = {".csv": pyarrow.csv.CSVWriter, ".parquet": pq.ParquetWriter}


def write_series(path: Path, scenarios: Sequence[ScenarioPlan]) -> int:
    """Returns the number of series."""
    suffix = path.suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"{path} should end in {' or '.join(_WRITERS)}")
    for plan in scenarios:
        if plan.shape == "data" or plan.parts[0].fixed_length is None:
            reason = f"scenario '{plan.name}' is no simulation of a fixed length"
            raise InputError(f"{reason}; pick another with --scenario")
    with replacing(path) as draft, _WRITERS[suffix](str(draft), _SCHEMA) as writer:
        for plan in scenarios:
            for table in _tables(plan, csv_text(plan.name) if suffix == ".csv" else plan.name):
                writer.write_table(table)
    return sum(plan.runs for plan in scenarios)


def _tables(plan: ScenarioPlan, name: object) -> Iterator[pa.Table]:
    source = Realisations(plan.parts[0], plan.seed, "evaluation")
    for first, sample in source.samples(0, plan.runs):
        assert isinstance(sample, Sample)
        run, index = np.indices(sample.values.shape)
        segment = sum((index >= at[:, None] for at in sample.changes.T), np.zeros_like(index))
        changed = segment > 0 if plan.shape == "segments" else sample.changed
        columns = [first + run, index, sample.values, segment, changed.astype(np.int8)]
        yield pa.table([pa.repeat(name, index.size), *map(np.ravel, columns)], schema=_SCHEMA)
