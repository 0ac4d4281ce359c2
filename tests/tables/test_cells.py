"""From bytes to cells, and from cells to numbers."""

import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from hurstwatch.tables import content as limits
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.numbers import parse_numbers
from hurstwatch.tables.options import Options
from hurstwatch.tables.reader import read_cells

NAN = np.nan


def read(content, **options):
    return read_cells(content, Options(**options), [])


def parse(column, **options):
    cells = read("\n".join(f"{cell};" for cell in column.split("|")).encode()).columns([0])
    values, unreadable = parse_numbers(cells, Options(**options))
    return np.where(unreadable, np.inf, values)[:, 0]


def test_cells_know_their_lines():
    cells = read(b'```\na,"two\nlines"\n\n---,---\n 1 , 2\n```')
    assert ([cells.row(0), cells.row(-1)], cells.lines[[0, -1]].tolist()) == ([["a", "two\nlines"], ["1", "2"]], [2, 6])


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("$1,234.50|-$3|($2.50)|$ 4|5.5-", [1234.5, -3, -2.5, 4, -5.5]),
        ("1.234,5 €|−2,25 €|1 234 567,5 €", [1234.5, -2.25, 1234567.5]),
        ("6,562|16,114", [6.562, 16.114]),
        ("6.562|-999|6.114", [6.562, -999, 6.114]),
        ("4.25%|+1e2 %|0|-99.99", [4.25, 100, 0, -99.99]),
        ("1'234.5|12,34,567.5", [1234.5, 1234567.5]),
        ("1.5 p|2.5(R)|3.5*|4.5 [1]|: c", [1.5, 2.5, 3.5, 4.5, NAN]),
        ("1.5|ND|…|–|n.a.|#DIV/0!", [1.5, NAN, NAN, NAN, NAN, NAN]),
        ("1.5|n.r.|(Z)|[c]|. . .|#NAME?|#N/A Invalid Security|.b|:c|/|_", [1.5, *[NAN] * 10]),
        ("$1,234|$987", [1234, 987]),
        ("1,5 kr|2,5e kr|3,5¹", [1.5, 2.5, 3.5]),
        ("1.5|1.2M|3k|inf|1.2.3|<5|2,5", [1.5, *[np.inf] * 6]),
        ("4.25%|4.5%|0.0475", [4.25, 4.5, np.inf]),
        ("$1.5|$2.5|€3.5", [1.5, 2.5, np.inf]),
    ],
)
def test_numbers(column, values):
    np.testing.assert_array_equal(parse(column), values)


def test_verbatim_takes_only_plain_numbers_and_marks():
    np.testing.assert_array_equal(parse("1.5|NA|ND|-|$2|3 p", verbatim=True), [1.5, NAN, *[np.inf] * 4])


@pytest.mark.parametrize(("column", "mark"), [("987|1,023", "point"), ("987|1.023", "comma")])
def test_a_doubtful_separator_needs_the_option(column, mark):
    with pytest.raises(FormatError, match="--decimal"):
        parse(column)
    assert parse(column, decimal=mark).tolist() == [987, 1023]


def test_a_mark_of_ones_own():
    np.testing.assert_array_equal(parse("1.5|Gone", missing=("gone",)), [1.5, NAN])


def zip_up(name):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(name, "a,b")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"a,b\n1,2\n<<<<<<< HEAD\n3,4\n=======\n3,5\n>>>>>>> theirs\n", "Line 3: .* merge conflict"),
        (b'a,b\n1,"no end\n2,x\n', "Line 2: a quote is opened"),
        (b'a,b\n1,"one\n2,x\n3,other"\n', "Line 2: a quote is opened"),
        (gzip.compress(b"a,b"), "compressed"),
        (zip_up("prices.csv"), r"ZIP archive \(prices.csv\)"),
        (zip_up("content.xml"), "OpenDocument"),
        (b'{"observations": []}', "JSON"),
        (b'<?xml version="1.0"?><data/>', "XML"),
        (b"version https://git-lfs.github.com/spec/v1", "git lfs pull"),
        (b"%PDF-1.7", "PDF"),
        (b"<stata_dta><header>", "Stata file is cut off"),
        (b"\n" * (limits.MAX_ROWS + 1), "limit of 2,000,000 rows"),
        (b"1," * limits.MAX_COLUMNS + b"1", "limit of 50,000 columns"),
        (b"1,\n" * 5000 + b"1," * 5000, "limit of 10,000,000 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_true_cause(content, cause):
    with pytest.raises(FormatError, match=cause):
        read(content)


def save_shared_strings(buffer, text, rows):
    """A workbook that stores the text once, as Excel does, and refers to it in every row."""
    openpyxl.Workbook().save(empty := io.BytesIO())
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    with zipfile.ZipFile(empty) as source, zipfile.ZipFile(buffer, "w") as target:
        parts = {name: source.read(name).decode() for name in source.namelist()}
        override = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
        parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", override)
        parts["xl/sharedStrings.xml"] = f"<sst {space}><si><t>{text}</t></si></sst>"
        cells = '<row><c t="s"><v>0</v></c></row>' * rows
        parts["xl/worksheets/sheet1.xml"] = f"<worksheet {space}><sheetData>{cells}</sheetData></worksheet>"
        for name, part in parts.items():
            target.writestr(name, part)


@pytest.mark.parametrize("kind", ["parquet", "parquet without a dictionary", "xlsx", "stata"])
def test_a_small_file_that_unpacks_beyond_the_limit(kind, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**20)
    column, buffer = ["x" * 10_000] * 200, io.BytesIO()
    if kind == "xlsx":
        save_shared_strings(buffer, column[0], len(column))
    elif kind == "stata":
        pd.DataFrame({"a": column}).to_stata(buffer, version=118)
    else:
        encoding = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"} if "without" in kind else {}
        pq.write_table(pa.table({"a": column}), buffer, **encoding)
    assert len(buffer.getvalue()) < 50_000
    with pytest.raises(FormatError, match="Unpacked, the table is beyond the limit of 1 MiB"):
        read(buffer.getvalue())
