"""From a workbook, a Parquet file or a Stata file to cells. Each is measured as it unpacks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date, timedelta
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hurstwatch.tables.cells import Cells
from hurstwatch.tables.content import MAX_FILE_BYTES, check_extent, check_unpacked_size
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frame import FEWEST_TO_JUDGE
from hurstwatch.tables.typed import Column, list_arrow_columns, note_odd_columns, spell_columns, to_cells
from hurstwatch.tables.words import list_some

if TYPE_CHECKING:
    import pandas as pd

STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00")
_STATA_EPOCH = date(1960, 1, 1)
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")


@contextmanager
def _blaming_the_file(complaint: str) -> Iterator[None]:
    """The libraries pass on whatever their ZIP, XML and struct readers raise."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except FormatError:
        raise
    except Exception as error:
        raise FormatError(f"{complaint} ({str(error).strip()[:200]}). Save it again.") from error


def read_workbook(content: bytes, wanted: str | None, notes: list[str]) -> Cells:
    """The sheet asked for, or else the visible one with the most numbers: notes often sit on sheets of their own."""
    import openpyxl

    with _blaming_the_file("The file is cut off, or is no xlsx workbook"):
        _check_archive(content)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        titles = [sheet.title for sheet in book.worksheets]
        sheets = book.worksheets if wanted is None else [book.worksheets[_find_sheet(titles, wanted)]]
        sheet, cells = max(((sheet, _read_worksheet(sheet)) for sheet in sheets), key=lambda pair: _rank_sheet(*pair))
        unsaved = _list_unsaved_formulas(content, sheet)
    if wanted is None and (others := [other for other in titles if other != sheet.title]):
        notes.append(f"Read the sheet {sheet.title}, and passed over {list_some(others)}: --sheet chooses another.")
    if unsaved:
        notes.append(
            f"Warning: the formulas in {list_some(unsaved)} have no saved value. "
            "Open the workbook in Excel or LibreOffice, recalculate it and save it."
        )
    return replace(cells, epoch=book.epoch.date())


def _rank_sheet(sheet: Any, cells: Cells) -> tuple[bool, int]:
    """A hidden sheet wins only if no visible one holds a table."""
    count = pc.sum(pc.match_substring_regex(cells.text, r"\d")).as_py()
    return sheet.sheet_state == "visible" and count >= 2 * FEWEST_TO_JUDGE, count


def _list_unsaved_formulas(content: bytes, sheet: Any) -> list[str]:
    """Programs that write formulas compute none: they save no value, or a 0 for every one."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not any(_FORMULA.search(archive.read(name)) for name in archive.namelist() if "worksheets/" in name):
            return []
    written: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True)[sheet.title]
    written.reset_dimensions()
    pairs = zip(chain.from_iterable(written.rows), chain.from_iterable(sheet.rows), strict=True)
    saved = [cell for formula, cell in pairs if formula.data_type == "f"]
    if len(saved) > 1 and all(cell.value == 0 for cell in saved):
        return [cell.coordinate for cell in saved]
    return [cell.coordinate for cell in saved if cell.value is None and cell.data_type != "str"]


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        if "content.xml" in names or "xl/workbook.bin" in names:
            raise FormatError("This is an OpenDocument (.ods) or binary (.xlsb) workbook. Save it as .xlsx or CSV.")
        if "[Content_Types].xml" not in names:
            raise FormatError(f"This is a ZIP archive ({list_some(names)}). Unpack it, and give one file.")
        check_unpacked_size(sum(member.file_size for member in archive.infolist()))


def _find_sheet(titles: list[str], wanted: str) -> int:
    places = {str(place + 1): place for place in range(len(titles))}
    places |= {title.casefold(): place for place, title in enumerate(titles)}
    if wanted.casefold() not in places:
        raise FormatError(f"--sheet: there is no sheet {wanted!r}. The sheets are: {list_some(titles)}.")
    return places[wanted.casefold()]


def _read_worksheet(sheet: Any) -> Cells:
    sheet.reset_dimensions()
    rows: list[list[str]] = []
    width = size = 0
    for values in sheet.iter_rows(values_only=True):
        rows.append(list(map(_spell_cell, values)))
        width, size = max(width, len(values)), size + sum(map(len, rows[-1]))
        check_extent(rows=len(rows), columns=width)
        check_unpacked_size(size)
    text = pa.array(chain.from_iterable(row + [""] * (width - len(row)) for row in rows), pa.string())
    return Cells.from_rows(text, np.full(len(rows), width), np.arange(1, len(rows) + 1))


def _spell_cell(value: object) -> str:
    if isinstance(value, timedelta):  # a time of day in the format [h]:mm, which can show 24:00
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)


def read_parquet(content: bytes, notes: list[str]) -> Cells:
    """One stored string can stand for any number of rows, so text is measured before it is spelled out."""
    import pyarrow.parquet as pq

    with _blaming_the_file("The Parquet file is cut off or damaged"):
        file = pq.ParquetFile(pa.BufferReader(content))
        about, schema = file.metadata, file.schema_arrow
        check_extent(rows=about.num_rows, columns=about.num_columns)
        nested = [field.name for field in schema if pa.types.is_nested(field.type)]
        chunks = [about.row_group(g).column(c) for g in range(about.num_row_groups) for c in range(about.num_columns)]
        check_unpacked_size(sum(chunk.total_uncompressed_size for chunk in chunks))
        check_unpacked_size(about.num_rows * sum(column.length for column in file.schema))  # strings of fixed length
        # Strings stored as differences cannot be read as a dictionary, but none is longer than its chunk.
        deltas = [chunk for chunk in chunks if any(name.endswith("BYTE_ARRAY") for name in chunk.encodings)]
        shared = set(schema.names) - {chunk.path_in_schema for chunk in deltas} - set(nested)
        rows = MAX_FILE_BYTES // 4 // (1 + sum(chunk.total_uncompressed_size for chunk in deltas))
        flat = [name for name in schema.names if name not in nested] if nested else None
        file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=shared)
        batches = list(_measure(file.iter_batches(max(rows, 1), columns=flat)))
        table = pa.Table.from_batches(batches) if batches else schema.empty_table()
        note_odd_columns(nested, notes)
        return to_cells(spell_columns(list_arrow_columns(table, schema.pandas_metadata), notes))


def _measure(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    size = 0
    for batch in batches:
        for column in batch.columns:
            if pa.types.is_dictionary(column.type):
                size += pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0
            else:
                size += column.nbytes
        check_unpacked_size(size)
        yield batch


def read_stata(content: bytes) -> Cells:
    import pandas as pd

    with _blaming_the_file("The Stata file is cut off or damaged"):
        # Long strings and labels are stored once and shared, until pandas copies them into Arrow.
        with (
            pd.option_context("future.infer_string", False),
            pd.read_stata(io.BytesIO(content), chunksize=1, convert_categoricals=False) as reader,
        ):
            frame = _read_observations(reader)
        texts = (column for _, column in frame.select_dtypes("object").items())
        check_unpacked_size(sum(len(value) for column in texts for value in column if isinstance(value, str)))
        cells = to_cells([Column(str(name), _stata_to_text(column)) for name, column in frame.items()])
    return replace(cells, epoch=_STATA_EPOCH)


def _read_observations(reader: Any) -> "pd.DataFrame":
    """pandas leaves %tC and %-td as numbers and refuses labels that repeat, so this needs two private lists of its."""
    import pandas as pd

    reader.variable_labels()  # reads the header
    reader._fmtlist = [form.replace("%-", "%").replace("%tC", "%tc") for form in reader._fmtlist]
    frames: list[pd.DataFrame] = []
    with suppress(StopIteration):
        while True:
            frames.append(reader.read(500_000 // frames[0].shape[1] if frames else 1))
            check_extent(rows=sum(map(len, frames)), columns=frames[0].shape[1])
    if not frames:
        raise FormatError("The Stata file has no observations. Check that it is the right file.")
    frame = pd.concat(frames)
    for name, label_set in zip(frame.columns, reader._lbllist, strict=True):
        if labels := reader.value_labels().get(label_set):
            frame[name] = pd.Series([labels.get(value, value) for value in frame[name]], frame.index, object)
    return frame


def _stata_to_text(column: Any) -> pa.Array:
    if column.dtype.kind == "O":
        return pa.array(map(str, column), pa.string())
    return pa.array(column, from_pandas=True).cast(pa.string()).fill_null("")
