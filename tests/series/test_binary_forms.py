import io

import numpy as np
import pandas as pd
import pytest

from cpdbench.errors import InputError
from cpdbench.series import bulk, delimited
from tests.series.sample import DATES, DAYS, VALUES, european, load, table, with_line

FRAME = pd.DataFrame({"date": pd.to_datetime(DATES), "value": VALUES})
pytestmark = pytest.mark.filterwarnings("error::cpdbench.errors.CpdbenchWarning")


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def workbook(**sheets):
    def write(file):
        with pd.ExcelWriter(file, engine="openpyxl") as book:
            for title, frame in sheets.items():
                frame.to_excel(book, sheet_name=title, startrow=2, startcol=1)

    return saved(write)


DATED = {
    "Parquet": FRAME.to_parquet,
    "dates as the index": FRAME.set_index("date").to_parquet,
    "a saved index": FRAME.set_index(np.arange(60) ** 2).to_parquet,
    "days": FRAME.assign(date=DAYS).to_parquet,
    "periods": FRAME.set_index("date").to_period("D").to_parquet,
    "text": FRAME.astype(str).to_parquet,
    "several row groups": lambda file: FRAME.to_parquet(file, row_group_size=7),
    "NumPy records": lambda file: np.save(file, FRAME.to_records(index=False)),
    "NumPy archive": lambda file: np.savez(file, t=FRAME["date"], v=VALUES),
    "Excel": lambda file: FRAME.to_excel(file, index=False),
    "Excel without a header": lambda file: FRAME.to_excel(file, index=False, header=False),
    "Excel with numbers as text": lambda file: FRAME.astype(str).to_excel(file),
}


@pytest.mark.parametrize("form", DATED)
def test_a_form_with_dates(tmp_path, form):
    series = load(tmp_path, saved(DATED[form]))
    assert (series.values.tolist(), series.times) == (VALUES.tolist(), DATES)


@pytest.mark.parametrize("shape", [(60,), (60, 1), (1, 60)])
@pytest.mark.parametrize("dtype", [float, np.float32, np.int16])
def test_an_array(tmp_path, shape, dtype):
    array = VALUES.astype(dtype)
    content = saved(lambda file: np.save(file, array.reshape(shape)))
    assert load(tmp_path, content).values.tolist() == array.tolist()


def test_pickled_objects_are_never_loaded(tmp_path):
    with pytest.raises(InputError, match="cannot be read as a NumPy array"):
        load(tmp_path, saved(lambda file: np.save(file, np.array([{}, 1]))))


def test_parquet_keeps_its_time_zone_and_names_a_null(tmp_path):
    frame = FRAME.assign(date=FRAME["date"].dt.tz_localize("Europe/Berlin"))
    assert load(tmp_path, saved(frame.to_parquet)).times[0] == "2024-01-01 00:00:00+0100"
    frame = pd.DataFrame({"count": pd.array([3, 1, 4, None, 5], "Int32")})
    with pytest.raises(InputError, match="index 3"):
        load(tmp_path, saved(frame.to_parquet))


def test_the_sheet_of_data_is_found_or_asked_for(tmp_path):
    notes = pd.DataFrame({"notes": ["from the log", "checked"]})
    assert load(tmp_path, workbook(notes=notes, flow=FRAME)).times == DATES
    both = workbook(flow=FRAME, short=FRAME[:20])
    with pytest.raises(InputError, match=r"'flow', 'short'.*`sheet`"):
        load(tmp_path, both)
    assert len(load(tmp_path, both, sheet="short").values) == 20


@pytest.mark.parametrize(
    ("text", "short_cut"),
    [
        (table(), True),
        ("A title\n\n" + table(tail="\n\n"), True),
        (table("{value}", ""), True),
        (european(table("{day};{value}", "date;value\n")), True),
        (european(table("{day};{value:,}", "date;value\n")), True),
        (with_line(table(), 9, "2024-01-08,oops"), True),
        (with_line(table(), 9, "2024-01-08,"), True),
        (with_line(table(), 9, ","), False),
        (with_line(table(), 9, ""), False),
        (with_line(table(), 9, "date,value"), False),
        (table(tail="# the end\n"), False),
    ],
    ids=range(11),
)
def test_large_files_read_as_small_ones_do(tmp_path, monkeypatch, text, short_cut):
    slowly = load(tmp_path, text, skip_gaps=True)
    sheets, read_bulk = [], bulk.read_bulk
    monkeypatch.setattr(delimited, "_BULK_CHARACTERS", 0)
    monkeypatch.setattr(bulk, "read_bulk", lambda *a: sheets.append(read_bulk(*a)) or sheets[0])
    quickly = load(tmp_path, text, skip_gaps=True)
    assert (sheets[0] is not None) == short_cut
    assert (quickly.values.tolist(), quickly.times) == (slowly.values.tolist(), slowly.times)
