"""Bring other layouts to a row a date and a column a series."""

import re
from collections import Counter
from dataclasses import replace
from unicodedata import normalize

import numpy as np

from hurstwatch.tables.cells import EMPTY, Cells, Ints, Sheet
from hurstwatch.tables.content import check_extent
from hurstwatch.tables.conventions import read_date
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.kinds import Kind, classify, counts_rows, is_void
from hurstwatch.tables.options import Options
from hurstwatch.tables.spellings import KEY_NAME, MONTHS, REMARK_NAME, VALUE_NAME
from hurstwatch.tables.stamps import holds_dates
from hurstwatch.tables.words import list_some, name_lines


def _number(labels: list[str]) -> tuple[list[str], Ints]:
    """The different labels in order of appearance, and each row's place among them."""
    places: dict[str, int] = {}
    numbers = np.array([places.setdefault(label, len(places)) for label in labels], np.intp)
    return list(places), numbers


def _choose_labels(labels: list[list[str]], groups: Ints) -> list[int]:
    """As few columns of labels as will tell apart the rows of each group. Of equal ones, the first."""
    numbered = [_number(column)[1] for column in labels]
    chosen: list[int] = []
    while numbered:
        splits = [np.unique(groups * len(groups) + column, return_inverse=True)[1] for column in numbered]
        best = int(np.argmax([split.max() for split in splits]))
        if splits[best].max() == groups.max():
            break
        chosen, groups = [*chosen, best], splits[best]
    return sorted(chosen)


def _join_labels(columns: list[list[str]]) -> list[str]:
    return [normalize("NFC", " ".join(" ".join(parts).split())) for parts in zip(*columns, strict=True)]


def _holds_text(cells: list[str]) -> bool:
    kinds = [classify(cell) for cell in cells[:: len(cells) // 200 + 1]]
    return kinds.count(Kind.TEXT) + kinds.count(Kind.DATE) > kinds.count(Kind.NUMBER)


def _find_row_of_dates(cells: Cells, header_row: int | None) -> tuple[int, list[int]] | None:
    for row in range(min(len(cells), 40)) if header_row is None else np.flatnonzero(cells.lines == header_row).tolist():
        texts = cells.row(row)
        filled = [column for column, cell in enumerate(texts) if cell]
        columns = [column for column in filled if column and classify(texts[column]) in (Kind.DATE, Kind.NUMBER)]
        dates = [texts[column] for column in columns]
        if len(set(dates)) == len(dates) > max(len(filled) / 2, 3) and holds_dates(dates):
            return int(row), columns
    return None


def turn_sideways(cells: Cells, options: Options, notes: list[str]) -> Sheet | None:
    """A table with its dates along the header and a row a series, as from the World Bank or Eurostat."""
    if not (found := _find_row_of_dates(cells, options.header_row)):
        return None
    row, dates = found
    header, line = cells.row(row), int(cells.lines[row])
    below = cells.rows(slice(row + 1, None))
    check_extent(columns=len(below))
    if not len(below) or holds_dates(side := below.column(0)) or (dates[0] == 1 and counts_rows(side)):
        return None  # time runs down the side, and the dates above are names, such as delivery months
    is_series = np.array([Kind.NUMBER in map(classify, below.columns(dates).row(index)) for index in range(len(below))])
    body = below.rows(is_series)
    if not len(body):
        return None
    if (uneven := (body.widths <= dates[-1]) | (body.widths != body.widths[0])).any():
        raise FormatError(
            f"Line {body.lines[uneven.argmax()]}: rows of unequal width: this one does not have a cell for each date "
            f"of line {line}. Look there for a lost or extra separator, or download the file again."
        )
    labels = [body.column(column) for column in range(dates[0])]
    parts = [label.split(",") for label in labels[0]]
    if "," in header[0] and len(set(map(len, parts))) == 1:  # Eurostat packs several labels into one cell
        labels[:1] = map(list, zip(*parts, strict=True))
        header[:1] = ["key"] * len(parts[0]) if len(body) > 1 else [""] * (len(parts[0]) - 1) + ["key"]
    keys = [column for column in range(len(labels)) if KEY_NAME.fullmatch(header[column])]
    chosen = _choose_labels(labels, np.zeros(len(body), np.intp)) or keys[:1] or [0]
    names = [
        name or f"line{at}" for name, at in zip(_join_labels([labels[c] for c in chosen]), body.lines, strict=True)
    ]
    notes.append(f"Took the dates from line {line}, and each row below it for a series.")
    if (passed := np.concatenate([cells.lines[:row], below.lines[~is_series]])).size:
        notes.append(f"Passed over {name_lines(passed)}, with no values.")
    header = cells.row(row)
    turned = body.at(body.places[:, dates].T)
    return Sheet(names, turned, np.full(len(dates), line), line, [header[column] for column in dates])


def _find_parts_of_year(names: list[str]) -> dict[int, str]:
    """Columns for all twelve months or all four quarters, with what each adds to a year's stamp."""
    months = [MONTHS.get(name.lower().rstrip(".")) or _read_count(name, "m?") for name in names]
    quarters = [_read_count(name, "q(?:tr|uarter)? ?") for name in names]
    for letter, numbers, count in (("m", months, 12), ("q", quarters, 4)):
        if sorted(filter(None, numbers)) == list(range(1, count + 1)):
            return {column: f"{letter}{number}" for column, number in enumerate(numbers) if number}
    return {}


def _read_count(name: str, prefix: str) -> int | None:
    match = re.fullmatch(rf"{prefix}(\d\d?)", name.lower())
    return int(match[1]) if match else None


def unfold_years(sheet: Sheet, notes: list[str]) -> Sheet:
    """A row a year and a column a month or quarter, as from the BLS, becomes a long table."""
    years = (
        [read_date(stamp, "year") for stamp in sheet.stamps or ()]
        if (parts := _find_parts_of_year(sheet.names))
        else []
    )
    if not years or not all(years):
        return sheet
    others = [column for column in range(len(sheet.names)) if column not in parts]
    labels = [column for column in others if _holds_text(sheet.cells.column(column))]
    notes.append(f"Took the columns {list_some([sheet.names[column] for column in parts])} for the parts of each year.")
    if passed := [sheet.names[column] for column in others if column not in labels]:
        notes.append(f"Passed over beside them: {list_some(passed)}.")
    places = sheet.cells.places
    check_extent(rows=len(places) * len(parts), columns=len(labels) + 1)
    long = np.column_stack([places[:, labels].repeat(len(parts), axis=0), places[:, list(parts)].ravel()])
    stamps = [f"{year.year}{part}" for year in years if year for part in parts.values()]
    names = [*(sheet.names[column] for column in labels), "value"]
    return Sheet(names, sheet.cells.at(long), sheet.lines.repeat(len(parts)), sheet.header_line, stamps)


def widen(sheet: Sheet, notes: list[str]) -> Sheet:
    """A long table, with a row for each date and series, gets a column a series."""
    if not sheet.stamps:
        _refuse_stacked(sheet)
        return sheet
    stamps, rows = _number(sheet.stamps)
    values = [column for column, name in enumerate(sheet.names) if VALUE_NAME.fullmatch(name)]
    keys = [column for column, name in enumerate(sheet.names) if KEY_NAME.fullmatch(name)]
    repeats = len(stamps) < 0.9 * len(rows)
    if not repeats and not (values and (keys or any("obs" in sheet.names[column].lower() for column in values))):
        return sheet
    columns = {c: sheet.cells.column(c) for c, name in enumerate(sheet.names) if not REMARK_NAME.fullmatch(name)}
    values = [column for column in values if not all(map(is_void, columns[column]))][:1]
    labels = [
        column
        for column, cells in columns.items()
        if column not in values
        and 2 * len(set(cells)) <= len(cells)
        and (values or column in keys or _holds_text(cells))
    ]
    labels.sort(key=lambda column: not _holds_text(columns[column]))
    keys = [column for column in keys if column in labels]
    chosen = [labels[place] for place in _choose_labels([columns[column] for column in labels], rows)]
    if repeats and not chosen:
        return sheet  # its dates are doubled, and a later step says so
    chosen = chosen or sorted(keys, key=lambda column: -len(set(columns[column])))[:1]
    values = values or [column for column, cells in columns.items() if column not in labels and not _holds_text(cells)]
    if not values:
        return sheet
    series, places = _number(
        _join_labels([columns[column] for column in chosen]) or [sheet.names[values[0]]] * len(rows)
    )
    _check_pairs(sheet, series, rows * len(series) + places, places)
    check_extent(rows=len(stamps), columns=len(series) * len(values))
    wide = np.full((len(stamps), len(series), len(values)), EMPTY)
    wide[rows, places] = sheet.cells.places[:, values]
    names = [name if len(values) == 1 else f"{name} {sheet.names[column]}" for name in series for column in values]
    _describe_long(sheet, chosen, values, notes)
    lines = sheet.lines[np.unique(rows, return_index=True)[1]]
    return replace(
        sheet, names=names, cells=sheet.cells.at(wide.reshape(len(stamps), -1)), lines=lines, stamps=stamps, codes=None
    )


def _refuse_stacked(sheet: Sheet) -> None:
    """Without dates, the series of a long table would be read as one."""
    has_values = any(map(VALUE_NAME.fullmatch, sheet.names))
    for column, name in enumerate(sheet.names):
        if KEY_NAME.fullmatch(name) or (has_values and not REMARK_NAME.fullmatch(name)):
            cells = sheet.cells.column(column)
            if 1 < len(set(cells)) <= len(cells) / 4 and _holds_text(cells):
                raise FormatError(
                    f"Line {sheet.header_line}: the column {name[:60]} stacks several series, and no column of dates "
                    "lines them up. Add one, spell its dates with --date-format, or give each series a column."
                )


def _check_pairs(sheet: Sheet, series: list[str], pairs: Ints, places: Ints) -> None:
    pair, count = Counter(pairs.tolist()).most_common(1)[0]
    if count > 1 and sheet.stamps:
        first, second = np.flatnonzero(pairs == pair)[:2]
        raise FormatError(
            f"Line {sheet.lines[second]}: {series[places[first]][:60]} is doubled at {sheet.stamps[first][:40]}: "
            f"line {sheet.lines[first]} has it too. Keep one row."
        )


def _describe_long(sheet: Sheet, chosen: list[int], values: list[int], notes: list[str]) -> None:
    def name(columns: list[int]) -> str:
        return list_some([sheet.names[column] for column in columns])

    notes.append(
        f"Read as a long table: values from {name(values)}" + f", series by {name(chosen)}" * bool(chosen) + "."
    )
    if others := [column for column in range(len(sheet.names)) if column not in chosen and column not in values]:
        notes.append(f"Passed over its other columns: {name(others)}.")
