"""From the bytes of a CSV, xlsx or Parquet file to numbered rows of text."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice

from hurstwatch.fredmd.errors import FormatError
from hurstwatch.tables.content import check_file_size, is_html

MAX_CELLS = 10_000_000

Row = tuple[int, list[str]]
"""A line number, from 1, and the cells on that line."""

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_TOO_MANY_CELLS = f"The table is beyond the limit of {MAX_CELLS:,} cells. Keep fewer rows or columns."


def read_grid(content: bytes) -> list[Row]:
    """The rows that hold anything. The kind of file is told from its content, not its name."""
    check_file_size(len(content))
    if content.startswith(b"PAR1"):
        rows = _read_parquet(content)
    elif content.startswith(b"PK"):
        rows = _read_workbook(content)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        raise FormatError("This is an old (.xls) or encrypted Excel file. Save it as .xlsx or CSV.")
    elif is_html(content):
        raise FormatError(
            "Line 1: this is an HTML page, not data. The Fed's site sends one in place of a missing file: "
            "download the vintage again from its link on the index page."
        )
    else:
        rows = _split_text(_decode(content))
    return [(line, cells) for line, cells in rows if any(map(str.strip, cells))]


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "utf-8-sig")
    start = content[:400]
    if encoding == "utf-8-sig" and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig":
            raise FormatError("The file is cut off or damaged: its UTF-16 text breaks off. Save it again.") from error
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise FormatError("The file is not text, or is damaged. Give a CSV, xlsx or Parquet file.")
    return text


def _find_delimiter(lines: Iterable[str]) -> str:
    """The first candidate that most lines hold outside quotes. Commas come late: they may be decimal."""
    sample = [re.sub(r'"[^"]*"', "", line).rstrip("\r\n") for line in islice(filter(str.strip, lines), 60)]
    for delimiter in ";\t|,":
        if 2 * sum(delimiter in line for line in sample) > len(sample):
            padding = delimiter == "\t" and any(",\t" in line for line in sample)
            return "," if padding else delimiter
    return "," if any("," in line for line in sample[:1]) else " "


def _split_text(text: str) -> list[Row]:
    lines = io.StringIO(text, newline="").readlines()
    if lines and (hint := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.I)):
        delimiter, lines[0] = hint[1], "\n"
    else:
        delimiter = _find_delimiter(lines)
    if text.count(delimiter) > MAX_CELLS:
        raise FormatError(_TOO_MANY_CELLS)
    if '"' not in text and delimiter != " ":
        return [(number, line.rstrip("\r\n").split(delimiter)) for number, line in enumerate(lines, 1)]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    try:
        for cells in reader:
            rows.append((reader.line_num, cells))
    except csv.Error as error:
        line = rows[-1][0] + 1 if rows else 1
        raise FormatError(f"Line {line}: a quote is opened and never closed. Close or remove it.") from error
    return rows


def _to_text(values: Iterable[object]) -> list[str]:
    return ["" if value is None else str(value) for value in values]


def _read_workbook(content: bytes) -> list[Row]:
    """The sheet with the most cells: notes often sit on sheets of their own."""
    import openpyxl

    sheets: list[list[Row]] = []
    cells = 0
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_file_size(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                sheets.append([])
                for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
                    if (cells := cells + len(values) + 1) > MAX_CELLS:
                        raise FormatError(_TOO_MANY_CELLS)
                    sheets[-1].append((line, _to_text(values)))
        rows = max(sheets, key=lambda rows: sum(len(row) for _, row in rows))
    except FormatError:
        raise
    except Exception as error:  # openpyxl passes on whatever its ZIP and XML readers raise
        raise FormatError(f"The file is cut off, or is no xlsx workbook ({error}). Save it again.") from error
    width = max((len(row) for _, row in rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise FormatError(_TOO_MANY_CELLS)
    return [(line, row + [""] * (width - len(row))) for line, row in rows]


def _read_parquet(content: bytes) -> list[Row]:
    """The column names count as line 1."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        if file.metadata.num_rows * file.metadata.num_columns > MAX_CELLS:
            raise FormatError(_TOO_MANY_CELLS)
        table = file.read()
    except (pa.ArrowException, OSError) as error:
        raise FormatError(f"The Parquet file is cut off or damaged ({error}). Save it again.") from error
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])  # pandas writes these last
    order = sorted(range(table.num_columns), key=lambda column: table.column_names[column] not in index)
    header = [re.sub(r"__index_level_\d+__", "", table.column_names[column]) for column in order]
    body = zip(*(_to_text(table.column(column).to_pylist()) for column in order), strict=True)
    return [(1, header), *((line, list(cells)) for line, cells in enumerate(body, 2))]
