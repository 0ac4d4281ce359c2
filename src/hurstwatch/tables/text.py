"""From the bytes of a text file to cells."""

import codecs
import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hurstwatch.tables.cells import Cells
from hurstwatch.tables.content import check_extent
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.options import Options

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONFLICT = r"^(<{7}|>{7})( |$)"
_DECORATION = r"^\s*((```|~~~)[\w`~ ]*|[|+:= -]*(---|===)[|+:= -]*)$"
"""A Markdown fence, or a rule under a header."""


def read_text(content: bytes, options: Options) -> Cells:
    text = decode(content)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    check_extent(rows=text.count("\n"))
    lines = pc.split_pattern(pa.array([text]), "\n").flatten()
    if (conflict := pc.index(pc.match_substring_regex(lines, _CONFLICT), True).as_py()) >= 0:
        raise FormatError(
            f"Line {conflict + 1}: the file holds an unresolved merge conflict ({lines[conflict].as_py()[:7]}). "
            "Keep one side of it, and delete the markers."
        )
    lines = pc.if_else(pc.match_substring_regex(lines, _DECORATION), "", lines)
    if hint := re.match(r'"?sep=(.)"?\s*\n', text, re.I):
        delimiter, lines = hint[1], pa.concat_arrays([pa.array([""]), lines[1:]])
    else:
        delimiter = find_delimiter([line[:5000] for line in lines[:400].to_pylist()], options)
    if delimiter == " ":
        lines = pc.replace_substring_regex(pc.ascii_trim_whitespace(lines), r"[ \t]+", " ")
    if len(text) > 1e6:
        separators = pc.count_substring(lines, delimiter).to_numpy()
        check_extent(cells=int(separators.sum()))
        check_extent(columns=int(separators.max()))
    cells = _split_quoted(lines, delimiter) if '"' in text else _split_plain(lines, delimiter)
    return replace(cells, is_spaced=delimiter == " ")


def _split_plain(lines: pa.Array, delimiter: str) -> Cells:
    rows = pc.split_pattern(lines, delimiter)
    return Cells.from_rows(rows.flatten(), pc.list_value_length(rows).to_numpy(), np.arange(1, len(rows) + 1))


def decode(content: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "utf-8-sig")
    start = content[:400]
    if encoding == "utf-8-sig" and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig":
            raise FormatError("The file is not text, or its UTF-16 text is cut off. Save it again as CSV.") from error
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise FormatError("The file is not text, or is damaged. Give a CSV, xlsx, Parquet or Stata file.")
    return text


def find_delimiter(lines: list[str], options: Options) -> str:
    """The first candidate that most lines with a digit hold outside quotes. Commas come late: they may be decimal."""
    lines = [line for line in lines if re.search(r"\d", line)] or lines
    sample = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in lines[:: len(lines) // 40 + 1]]
    unquoted_commas = options.decimal == "comma" and not any('"' in line for line in lines)
    for delimiter in ";\t| " if unquoted_commas else ";\t|, ":
        if 2 * sum(delimiter in line for line in sample) > len(sample):
            padding = delimiter == "\t" and any(",\t" in line for line in sample)
            return "," if padding else delimiter
    return "," if any("," in line for line in sample) and not unquoted_commas else ";"


def _split_quoted(lines: pa.Array, delimiter: str) -> Cells:
    """In batches, so that few cells are Python strings at any time."""
    rows = _iterate_quoted(lines, delimiter)
    text, widths, numbers = [pa.array([], pa.string())], [], []
    while batch := list(islice(rows, 2000)):
        numbers += [number for number, _ in batch]
        widths += [len(cells) for _, cells in batch]
        text.append(pa.array(chain.from_iterable(cells for _, cells in batch), pa.string()))
    return Cells.from_rows(pa.concat_arrays(text), np.array(widths, np.intp), np.array(numbers, np.intp))


def _iterate_quoted(lines: pa.Array, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with its line. A cell may run over several lines, but not swallow rows of data."""
    source = (f"{line}\n" for start in range(0, len(lines), 2000) for line in lines[start : start + 2000].to_pylist())
    line = 1
    try:
        reader = csv.reader(chain(source, ["\n"]), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            inner = [part for cell in cells for part in cell.split("\n")[1:]] if reader.line_num > line else []
            if (inner and reader.line_num > len(lines)) or any(p[:1].isdigit() and delimiter in p for p in inner):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise FormatError(
            f"Line {line}: a quote is opened and never closed, or the file is cut off there. Close or remove it."
        ) from error
