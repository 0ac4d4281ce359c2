"""The reader: a line of steps from bytes to cells, to a sheet of text under names, to a frame of numbers.

A step that passes something over, or assumes something, adds a sentence to the notes.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hurstwatch.tables import binary, clocks, reshape, timeline, values
from hurstwatch.tables.block import find_block
from hurstwatch.tables.cells import Cells, Sheet
from hurstwatch.tables.columns import split_off_dates
from hurstwatch.tables.content import check_file_size, refuse_other_kinds
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frame import Frame
from hurstwatch.tables.header import name_columns
from hurstwatch.tables.numbers import parse_numbers
from hurstwatch.tables.options import Options
from hurstwatch.tables.text import read_text


def read_frame(content: bytes, options: Options, is_series: Callable[[str], bool] = lambda name: False) -> Frame:
    """Read a file, leaving in `Frame.faults` what does not stop it from being laid out.

    Args:
        is_series: tells the names that are known to be series, and so are never passed over.
    """
    notes: list[str] = []
    try:
        sheet = lay_out(read_cells(content, options, notes), options, notes)
        with np.errstate(all="ignore"):  # values of any size may come
            frame = _clean(Frame(sheet, *parse_numbers(sheet.cells, options)), options, is_series, notes)
    except FormatError as error:
        raise FormatError(_add_warnings(str(error), notes)) from error
    faults = {fault: _add_warnings(message, notes) for fault, message in frame.faults.items()}
    return replace(frame, faults=frame.faults if options.verbatim else faults, notes=tuple(notes))


def _add_warnings(refusal: str, notes: list[str]) -> str:
    """A wrong encoding, or formulas without values, may be the true cause."""
    return " ".join([refusal, *(note for note in notes if note.startswith("Warning: "))])


def read_cells(content: bytes, options: Options, notes: list[str]) -> Cells:
    """The kind of file is told from its content, not its name."""
    check_file_size(len(content))
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return binary.read_workbook(content, options.sheet, notes)
    if options.sheet is not None:
        raise FormatError("--sheet is for xlsx workbooks, and this file is none.")
    if content.startswith(b"PAR1"):
        return binary.read_parquet(content, notes)
    if binary.STATA.match(content):
        return binary.read_stata(content)
    refuse_other_kinds(content)
    return read_text(content, options, notes)


def lay_out(cells: Cells, options: Options, notes: list[str]) -> Sheet:
    """A row a date and a column a series, still as text."""
    sheet = None if options.verbatim else reshape.turn_sideways(cells, options, notes)
    if sheet is None:
        block = find_block(cells, options, notes)
        sheet = name_columns(block, options, notes)
        sheet = split_off_dates(sheet, options, notes)
    if not options.verbatim:
        sheet = reshape.unfold_years(sheet, notes)
        sheet = reshape.widen(sheet, notes)
    return sheet


def _clean(frame: Frame, options: Options, is_series: Callable[[str], bool], notes: list[str]) -> Frame:
    frame = values.require_numbers(values.drop_text_columns(frame, is_series, notes))
    frame = values.drop_undated_rows(frame, notes)
    if not options.verbatim:
        frame = values.drop_rows_of_codes(frame, notes)
        frame = values.drop_total_rows(frame, notes)
    frame = timeline.order_rows(values.check_types(frame, options), options, notes)
    if not options.verbatim:
        frame = values.blank_missing_codes(frame, options, notes)
        frame = clocks.drop_clocks(frame, is_series, notes)
        frame = values.drop_total_column(frame, is_series, notes)
        values.note_likely_codes(frame, options, notes)
    frame = timeline.check_calendar(values.require_numbers(frame), options, notes)
    return timeline.drop_empty_rows(frame, options, notes)
