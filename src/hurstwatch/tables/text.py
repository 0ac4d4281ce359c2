"""From the bytes of a text file to cells."""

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
from hurstwatch.tables.encoding import decode
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.kinds import Kind, classify
from hurstwatch.tables.options import Options

_CONFLICT = re.compile(r"^(<{7}|>{7})( |$)", re.M)
_COMMENT = re.compile(r"^[ \t]*+/\*.*?(\*/|\Z)", re.M | re.S)
_DECORATION = re.compile(r"^[ \t]*+((```|~~~)[\w`~ ]*+|(?=[|+:= -]*?(---|===))[|+:= -]++)$", re.M)
"""A Markdown fence, or a rule under a header."""


def read_text(content: bytes, options: Options, notes: list[str]) -> Cells:
    text = decode(content, options, notes)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    check_extent(rows=text.count("\n"))
    if ("<" in text or ">" in text) and (conflict := _CONFLICT.search(text)):
        line = text.count("\n", 0, conflict.start()) + 1
        raise FormatError(
            f"Line {line}: the file holds an unresolved merge conflict ({conflict[1]}). "
            "Keep one side of it, and delete the markers."
        )
    if "*" in text:
        text = _blank_comments(text)
    if any(mark in text for mark in ("`", "~", "=", "---")):
        text = _DECORATION.sub("", text)
    if hint := re.match(r'"?sep=(.)"?[ \t]*\n', text, re.I):
        delimiter, text = hint[1], text[hint.end() - 1 :]
    else:
        delimiter = find_delimiter([line[:5000] for line in text[:2_000_000].split("\n", 200)[:200]], options)
    if delimiter == " ":
        text = _squeeze(text)
    check_extent(cells=text.count(delimiter))
    cells = _split_plain(text, delimiter) if '"' not in text and delimiter.isascii() else _split_quoted(text, delimiter)
    return replace(cells, separator=delimiter)


def _blank_comments(text: str) -> str:
    """Empty the lines of each /* comment */ that begins a line, so that the others keep their numbers."""
    closed, end, rest = text.rpartition("*/")
    return _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), closed + end) + rest


def _squeeze(text: str) -> str:
    """One space between cells, and none around a row."""
    squeezed = pc.replace_substring_regex(pa.array([text]), r"[ \t]+", " ")[0].as_py()
    return str(squeezed.replace(" \n", "\n").replace("\n ", "\n").strip(" "))


def _split_plain(text: str, delimiter: str) -> Cells:
    """Each cell takes in the separator after it, made a space, so Arrow can use the bytes where they lie."""
    data = np.frombuffer(bytearray(text.encode() + b"\n"), np.uint8)
    ends = np.flatnonzero((data == ord(delimiter)) | (data == ord("\n")))
    widths = np.diff(np.flatnonzero(data[ends] == ord("\n")), prepend=-1)
    data[ends] = ord(" ")
    offsets = np.concatenate([[0], ends + 1], dtype=np.int32, casting="unsafe")
    cells = pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(data))
    return Cells.from_rows(cells, widths, np.arange(1, len(widths) + 1))


def find_delimiter(lines: list[str], options: Options) -> str:
    """The first candidate that the lines with most of the digits hold, outside quotes.

    Commas come late, since they may be decimal.
    """
    lines = [line for line in lines if re.search(r"\d", line)]
    lines = lines[:: len(lines) // 20 + 1]
    weights = np.array([sum(map(line[:200].count, "0123456789")) for line in lines])
    sample = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in lines]
    commas_are_decimal = options.decimal == "comma" and not any('"' in line for line in lines)
    for delimiter in ";\t| " if commas_are_decimal else ";\t|, ":
        if 2 * weights[[delimiter in line for line in sample]].sum() > weights.sum():
            padding = delimiter == "\t" and any(",\t" in line for line in sample)
            return "," if padding else delimiter
    return ";" if commas_are_decimal or (sample and not any("," in line for line in sample)) else ","


def _split_quoted(text: str, delimiter: str) -> Cells:
    """In batches, so that few cells are Python strings at any time."""
    rows = _iterate_quoted(text.split("\n"), delimiter)
    parts, widths, numbers = [pa.array([], pa.string())], [], []
    while batch := list(islice(rows, 200)):
        numbers += [number for number, _ in batch]
        widths += [len(cells) for _, cells in batch]
        parts.append(pa.array(chain.from_iterable(cells for _, cells in batch), pa.string()))
    return Cells.from_rows(pa.concat_arrays(parts), np.array(widths, np.intp), np.array(numbers, np.intp))


def _is_row(line: str, delimiter: str) -> bool:
    first, found, _ = line.partition(delimiter)
    return bool(found) and classify(first) in (Kind.NUMBER, Kind.DATE)


def _iterate_quoted(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with its line. A cell may run over several lines, but not swallow rows of data."""
    check_extent(columns=max(line.count(delimiter) for line in lines))
    line = 1
    try:
        reader = csv.reader((f"{one}\n" for one in chain(lines, [""])), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            inner = [part for cell in cells for part in cell.split("\n")[1:]] if reader.line_num > line else []
            if (inner and reader.line_num > len(lines)) or any(_is_row(part, delimiter) for part in inner):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise FormatError(
            f"Line {line}: a quote is opened and never closed, or the file is cut off there. Close or remove it."
        ) from error
