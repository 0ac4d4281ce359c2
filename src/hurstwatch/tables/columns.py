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
    kept = []
    for column, name in enumerate(sheet.names):
        if column in stamps.columns:
            continue
        if column < max(first_date, 1) and _is_index(sheet, column):
            if not options.verbatim and any(sheet.cells.column(column)):
                notes.append(f"Passed over as calendar or index: {name or f'column {column + 1}'}.")
        elif NO_NAME.fullmatch(name):
            _pass_unnamed(sheet, column, options, notes)
        else:
            kept.append(column)
    if not kept:
        raise FormatError(f"Line {sheet.header_line}: the header names no series. Give a column for each series.")
    sheet = replace(sheet.keep_columns(kept), stamps=stamps.text)
    return sheet if options.verbatim else drop_longer_periods(sheet, notes)


def _is_index(sheet: Sheet, column: int) -> bool:
    name, cells = sheet.names[column], sheet.cells.column(column)
    if name.lower() == "index":  # or a price index
        return all(cell.isdecimal() for cell in cells)
    return bool(INDEX_NAME.fullmatch(name)) or (column == 0 and counts_rows(cells))


def _pass_unnamed(sheet: Sheet, column: int, options: Options, notes: list[str]) -> None:
    """Refuse a column of values without a name: the names after the lost one may have shifted."""
    codes = sheet.codes.row(0) if sheet.codes else []
    cells = [cell for cell in [*sheet.cells.column(column), *codes[column : column + 1]] if not is_void(cell)]
    if not cells:
        return
    if not options.verbatim and all(classify(cell) is Kind.TEXT for cell in cells):
        notes.append(f"Passed over as text: column {column + 1}.")
    elif codes and not any(codes[column - 1 :]):  # beyond the last code, it is the user's own, and nothing has shifted
        notes.append(f"Column {column + 1} has neither a name nor a code, and was passed over.")
    else:
        raise FormatError(f"Line {sheet.header_line}: the header lacks a name for column {column + 1}, {NAME_SHORT}")
