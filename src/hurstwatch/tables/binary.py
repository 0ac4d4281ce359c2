"""From a workbook, a Parquet file or a Stata file to cells. Each is measured as it unpacks."""

import io
import json
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hurstwatch.tables.cells import Cells
from hurstwatch.tables.content import MAX_FILE_BYTES, check_extent, check_unpacked_size
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.words import list_some

STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00")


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
    """The sheet asked for, or else the one with the most digits: notes often sit on sheets of their own."""
    import openpyxl

    with _blaming_the_file("The file is cut off, or is no xlsx workbook"):
        _check_archive(content)
        sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
        titles = [sheet.title for sheet in sheets]
        if wanted is not None:
            return _read_worksheet(sheets[_find_sheet(titles, wanted)])
        found = ((sheet.title, _read_worksheet(sheet)) for sheet in sheets)
        title, cells = max(found, key=lambda pair: pc.sum(pc.match_substring_regex(pair[1].text, r"\d")).as_py())
    if others := [other for other in titles if other != title]:
        notes.append(f"Read the sheet {title}, and passed over {list_some(others)}: --sheet chooses another.")
    return cells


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
        rows.append(["" if value is None else str(value) for value in values])
        width, size = max(width, len(values)), size + sum(map(len, rows[-1]))
        check_extent(rows=len(rows), columns=width)
        check_unpacked_size(size)
    text = pa.array(chain.from_iterable(row + [""] * (width - len(row)) for row in rows), pa.string())
    return Cells.from_rows(text, np.full(len(rows), width), np.arange(1, len(rows) + 1))


def read_parquet(content: bytes) -> Cells:
    """One stored string can stand for any number of rows, so text is measured before it is spelled out."""
    import pyarrow.parquet as pq

    with _blaming_the_file("The Parquet file is cut off or damaged"):
        file = pq.ParquetFile(pa.BufferReader(content))
        about, schema = file.metadata, file.schema_arrow
        check_extent(rows=about.num_rows, columns=about.num_columns)
        if nested := [field.name for field in schema if pa.types.is_nested(field.type)]:
            raise FormatError(f"Columns of lists or records hold no series: {list_some(nested)}. Leave them out.")
        chunks = [about.row_group(g).column(c) for g in range(about.num_row_groups) for c in range(about.num_columns)]
        check_unpacked_size(sum(chunk.total_uncompressed_size for chunk in chunks))
        check_unpacked_size(about.num_rows * sum(column.length for column in file.schema))  # strings of fixed length
        # Strings stored as differences cannot be read as a dictionary, but none is longer than its chunk.
        deltas = [chunk for chunk in chunks if any(name.endswith("BYTE_ARRAY") for name in chunk.encodings)]
        shared = set(schema.names) - {chunk.path_in_schema for chunk in deltas}
        rows = MAX_FILE_BYTES // 4 // (1 + sum(chunk.total_uncompressed_size for chunk in deltas))
        batches = pq.ParquetFile(pa.BufferReader(content), read_dictionary=shared).iter_batches(max(rows, 1))
        index = (schema.pandas_metadata or {}).get("index_columns", [])  # pandas writes these last
        order = sorted(range(len(schema)), key=lambda column: schema.names[column] not in index)
        names = [re.sub(r"__index_level_\d+__", "", schema.names[column]) for column in order]
        return _stack(names, ([_to_text(batch[c], schema.field(c)) for c in order] for batch in _measure(batches)))


def _measure(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    size = 0
    for batch in batches:
        for column in batch.columns:
            if pa.types.is_dictionary(column.type):
                size += pc.sum(pc.binary_length(column.dictionary.cast(pa.string())).take(column.indices)).as_py() or 0
            else:
                size += column.nbytes
        check_unpacked_size(size)
        yield batch


def _to_text(column: pa.Array, field: pa.Field) -> pa.Array:
    if pa.types.is_floating(column.type):
        column = column.cast(pa.float64())
    elif (field.metadata or {}).get(b"ARROW:extension:name") == b"pandas.period":
        import pandas as pd

        frequency = json.loads(field.metadata[b"ARROW:extension:metadata"])["freq"]
        column = pa.array(pd.PeriodIndex.from_ordinals(column.to_numpy(), freq=frequency).to_timestamp())
    elif getattr(column.type, "extension_name", "") == "pandas.period":  # once pandas has registered the type
        column = pa.array(column.to_pandas().dt.to_timestamp())
    return column.cast(pa.string())


def read_stata(content: bytes) -> Cells:
    import pandas as pd

    with _blaming_the_file("The Stata file is cut off or damaged"):
        # Long strings and labels are stored once and shared, until pandas copies them into Arrow.
        with pd.option_context("future.infer_string", False), pd.read_stata(io.BytesIO(content), chunksize=1) as reader:
            frames: list[pd.DataFrame] = []
            while (frame := _read_more(reader, 500_000 // frames[0].shape[1] if frames else 1)) is not None:
                frames.append(frame)
                check_extent(rows=sum(map(len, frames)), columns=frame.shape[1])
        if not frames:
            raise FormatError("The Stata file has no observations. Check that it is the right file.")
        texts = (
            column.astype(object)
            for frame in frames
            for _, column in frame.select_dtypes(["object", "category"]).items()
        )
        check_unpacked_size(sum(len(value) for column in texts for value in column if isinstance(value, str)))
        batches = ([_stata_to_text(column) for _, column in frame.items()] for frame in frames)
        return _stack(list(frames[0].columns), batches)


def _read_more(reader: Any, rows: int) -> Any:
    try:
        return reader.read(rows)
    except StopIteration:
        return None


def _stata_to_text(column: Any) -> pa.Array:
    if column.dtype.kind == "O":
        return pa.array(map(str, column), pa.string())
    return pa.array(column, from_pandas=True).cast(pa.string())


def _stack(names: Sequence[str], batches: Iterator[list[pa.Array]]) -> Cells:
    """From batches of columns of text. The names count as line 1."""
    parts = [pa.array(names, pa.string())]
    for columns in batches:
        text = pa.concat_arrays(columns).fill_null("")
        parts.append(text.take(np.arange(len(text)).reshape(len(names), -1).T.ravel()))
    text = pa.concat_arrays(parts)
    rows = len(text) // max(len(names), 1)
    return Cells.from_rows(text, np.full(rows, len(names)), np.arange(1, rows + 1))
