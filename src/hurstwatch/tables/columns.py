"""Set the dates apart from the other columns, and drop those that only number the rows or have no name."""

from dataclasses import replace

from hurstwatch.tables.cells import Sheet
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.header import NAME_SHORT
from hurstwatch.tables.kinds import Kind, classify, counts_rows, is_void
from hurstwatch.tables.options import Options
from hurstwatch.tables.spellings import INDEX_NAME, NO_NAME
from hurstwatch.tables.stamps import drop_longer_periods, drop_whole_years, find_stamps


def split_off_dates(sheet: Sheet, options: Options, notes: list[str]) -> Sheet:
    if not options.verbatim:
        sheet = drop_whole_years(sheet, notes)
    stamps = find_stamps(sheet, options, notes)
    first_date = min(stamps.columns, default=0)
    names, kept = list(sheet.names), []
    for column, name in enumerate(sheet.names):
        if column in stamps.columns:
            continue
        if column < max(first_date, 1) and _is_index(sheet, column):
            if not options.verbatim and any(sheet.cells.column(column)):
                notes.append(f"Passed over as calendar or index: {name or f'column {column + 1}'}.")
        elif not NO_NAME.fullmatch(name):
            kept.append(column)
        elif not options.verbatim and _holds_only_text(sheet, column):  # they may name the series of a long table
            names[column] = f"column {column + 1}"
            kept.append(column)
        else:
            _pass_unnamed(sheet, column, notes)
    if not kept:
        raise FormatError(f"Line {sheet.header_line}: the header names no series. Give a column for each series.")
    sheet = replace(sheet, names=names, stamps=stamps.text).keep_columns(kept)
    return sheet if options.verbatim else drop_longer_periods(sheet, notes)


def _is_index(sheet: Sheet, column: int) -> bool:
    name, cells = sheet.names[column], sheet.cells.column(column)
    if name.lower() == "index":  # or a price index
        return all(cell.isdecimal() for cell in cells) and len(set(cells)) == len(cells)
    return bool(INDEX_NAME.fullmatch(name)) or (column == 0 and counts_rows(cells))


def _holds_only_text(sheet: Sheet, column: int) -> bool:
    return {classify(cell) for cell in sheet.cells.column(column) if not is_void(cell)} == {Kind.TEXT}


def _pass_unnamed(sheet: Sheet, column: int, notes: list[str]) -> None:
    """Refuse a column of values without a name: the names after the lost one may have shifted."""
    codes = sheet.codes.row(0) if sheet.codes else []
    cells = [cell for cell in [*sheet.cells.column(column), *codes[column : column + 1]] if not is_void(cell)]
    if not cells:
        return
    if codes and not any(codes[column - 1 :]):  # beyond the last code, it is the user's own, and nothing has shifted
        notes.append(f"Column {column + 1} has neither a name nor a code, and was passed over.")
    else:
        raise FormatError(f"Line {sheet.header_line}: the header lacks a name for column {column + 1}, {NAME_SHORT}")
