"""Each way of saving the same table gives the clean file's series."""

import gzip
import json

import numpy as np
import pytest

from cpdbench.errors import CpdbenchWarning, InputError
from cpdbench.series.text import decode
from tests.series.sample import DATES, VALUES, european, load, table, with_line

CLEAN = table()
LINES = CLEAN.splitlines()
RUSSIAN = european(table("{day};{value}", "Отчёт о продажах\n\nДата;Объём\n"))

DATED = {
    "clean": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with a mark": CLEAN.encode("utf-16"),
    "utf-16-le": CLEAN.encode("utf-16-le"),
    "utf-16-be": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "gzip": gzip.compress(CLEAN.encode()),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "doubled carriage returns": CLEAN.replace("\n", "\r\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "bars": CLEAN.replace(",", "|"),
    "blanks": table("  {day}   {value:10}", "date value\n"),
    "blanks after commas": CLEAN.replace(",", ", "),
    "all quoted": table('"{day}","{value}"', '"date","value"\n'),
    "a declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": european(table("{day};{value}", "date;value\n")),
    "quoted decimal commas": european(table('{day}."{value}"', "date.value\n")),
    "decimal commas between blanks": european(table("{day} {value}", "")),
    "thousands commas": table('{day},"{value:,}"'),
    "thousands points": european(table("{day};{value:,}", "date;value\n")),
    "thousands blanks": table("{day};{value:_}", "date;value\n").replace("_", " "),
    "no-break blanks": european(table("{day};{value:_}", "date;value\n")).replace("_", "\xa0"),
    "thousands apostrophes": table("{day},{value:_}").replace("_", "'"),
    "currency": table('{day},"${value:,.2f}"'),
    "per cent": table("{day},{value}%"),
    "exponents": table("{day},{value:.5E}"),
    "a title": "Flow at the weir, 2024\n\n" + CLEAN,
    "a title that touches the header": "Report 2024\n" + CLEAN,
    "a padded title": "Flow,\n,\n" + CLEAN,
    "export details": "Exported,2024-03-01\nRows,60\n\n" + CLEAN,
    "details that touch the header": "Station,12\nRows,60\n" + CLEAN,
    "comments": "# made by hand\n" + with_line(CLEAN, 9, f"# checked\n{LINES[8]}"),
    "a code fence": f"```csv\n{CLEAN}```\n",
    "groups above the names": "When,What\n" + CLEAN,
    "units below the names": table(head="date,value\n,m3/s\n"),
    "a dash for units": table(head="date,value\n,-\n"),
    "no header": table(head=""),
    "a title and no header": table(head="Daily flow\n"),
    "a year for a name": table(head="date,2024\n"),
    "a saved index": table("{at},{day},{value}", ",date,value\n"),
    "an index saved twice": table("{at},{at},{day},{value}", ",Unnamed: 0,date,value\n"),
    "an index with holes": table("{at}{at},{day},{value}", ",date,value\n"),
    "dates as the index": table(head=",0\n"),
    "R's row numbers": table('"{nth}" {day} {value}', '"date" "value"\n'),
    "columns reversed": table("{value},{day}", "value,date\n"),
    "a column of text": table('{day},"a, b",{value}', "date,note,value\n"),
    "a line break in a cell": table("{day},{value},x", "date,value,n\n").replace("x", '"a\nb"', 1),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "empty rows": with_line(CLEAN, 20, f"\n,\n   \n{LINES[19]}") + "\n\n,\n",
    "the header again": with_line(CLEAN, 30, f"{LINES[0]}\n{LINES[29]}"),
    "year, month and day": table("{day.year},{day.month},{day.day},{value}", "Year,Month,Day,v\n"),
    "JSON records": json.dumps([{"t": t, "v": v} for t, v in zip(DATES, VALUES, strict=True)]),
    "JSON columns": json.dumps({"t": DATES, "v": VALUES.tolist()}),
    "JSON lines": table('{{"t": "{day}", "v": {value}}}', ""),
}
UNDATED = {
    "a plain column": table("{value}", ""),
    "a named column": table("{value}", "value\n"),
    "a name with a comma": european(table("{value}", "Mass. kg\n")),
    "a title and a name": table("{value}", "Flow in 2024\n\nvalue\n"),
    "NumPy's header": table("{at:.18e} {value:.18e}", "# t value\n"),
    "decimal commas": european(table("{value}", "value\n")),
    "decimal commas, no header": european(table("{value:.2f}", "")),
    "thousands commas": table("{value:,}", "value\n"),
    "thousands blanks": european(table("{value:_}", "")).replace("_", " "),
    "row numbers, no header": table("{at},{value}", ""),
    "a saved index": table("{at},{value}", ",value\n"),
    "a saved index and no name": table("{at},{value}", ",0\n"),
    "a JSON list": json.dumps(VALUES.tolist()),
}
pytestmark = pytest.mark.filterwarnings("error::cpdbench.errors.CpdbenchWarning")


@pytest.mark.parametrize("form", DATED)
def test_a_form_with_dates(tmp_path, form):
    series = load(tmp_path, DATED[form])
    assert series.values.tolist() == VALUES.tolist()
    assert series.times == DATES


@pytest.mark.parametrize("form", UNDATED)
def test_a_form_without_dates(tmp_path, form):
    series = load(tmp_path, UNDATED[form])
    assert series.values.tolist() == VALUES.tolist()
    assert series.times is None


@pytest.mark.parametrize("form", ["a title", "groups above the names", "units below the names"])
def test_the_names_are_told_from_the_rows_around_them(tmp_path, form):
    assert load(tmp_path, DATED[form]).name == "value"


@pytest.mark.parametrize("negative", ["−{}", "({})", "{}-", "-${}", "–{}"])
def test_negative_numbers(tmp_path, negative):
    text = table("{day}," + negative.format("{value}"))
    assert load(tmp_path, text).values.tolist() == (-VALUES).tolist()


@pytest.mark.parametrize(
    ("text", "encoding", "name"),
    [(RUSSIAN, "cp1251", "Объём"), (table(head="date,Größe é\n"), "cp1252", "Größe é")],
)
def test_a_code_page_is_guessed_aloud(tmp_path, text, encoding, name):
    with pytest.warns(CpdbenchWarning, match=encoding):
        series = load(tmp_path, text.encode(encoding))
    assert (series.name, series.values.tolist()) == (name, VALUES.tolist())


def test_any_other_encoding_can_be_named(tmp_path):
    assert load(tmp_path, RUSSIAN.encode("koi8-r"), encoding="koi8-r").name == "Объём"
    with pytest.raises(InputError, match="unknown encoding 'klingon'"):
        load(tmp_path, CLEAN, encoding="klingon")
    with pytest.raises(InputError, match="not in utf-8"):
        load(tmp_path, RUSSIAN.encode("cp1251"), encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
def test_a_config_saved_on_windows_decodes(encoding):
    text = "name: мощность\nruns: 100\n"
    assert decode(text.replace("\n", "\r\n").encode(encoding)) == text


@pytest.mark.parametrize("tail", ["Total,76142.77\n", "\nSource: the weir's log\n", "Итого,1\n"])
def test_a_footer_is_left_out_aloud(tmp_path, tail):
    with pytest.warns(CpdbenchWarning, match="left out"):
        assert load(tmp_path, table(tail=tail)).values.tolist() == VALUES.tolist()


def test_the_name_that_pandas_gives_a_column_is_not_a_value(tmp_path):
    text = table("{value}", "0\n")
    with pytest.warns(CpdbenchWarning, match="header: 0"):
        assert len(load(tmp_path, text).values) == 60
    assert len(load(tmp_path, text, header=0).values) == 61


def test_thousands_are_told_from_decimals_by_the_smaller_numbers(tmp_path):
    counts = np.arange(60) ** 2 % 47 * 10 + 800
    for text in (
        table('{day},"{value:,}"', values=counts),
        european(table("{day};{value:,}", "", values=counts)),
    ):
        with pytest.warns(CpdbenchWarning, match="decimal"):
            assert load(tmp_path, text).values.tolist() == counts.tolist()
