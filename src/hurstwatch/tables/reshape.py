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
from hurstwatch.tables.kinds import Kind, classify, counts_rows, fill_forward, is_void
from hurstwatch.tables.options import Options
from hurstwatch.tables.spellings import ABOUT_LABEL, KEY_NAME, MONTHS, REMARK_NAME, VALUE_NAME
from hurstwatch.tables.stamps import holds_dates, lacks_year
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


def _is_measured(cells: list[str]) -> bool:
    """Fractions that seldom repeat are a series, whatever their name."""
    return 2 * len(set(cells)) > len(cells) and any("." in cell and classify(cell) is Kind.NUMBER for cell in cells[:9])


def _has_only_parts(texts: list[str]) -> bool:
    """Whether a row runs through the quarters or months more than once."""
    parts = [cell for cell in texts[:40] if lacks_year(cell)]
    return len(parts) > len(set(parts)) >= 4


def _join_years_above(cells: Cells, row: int) -> list[str]:
    """A header's row. Where it has only quarters or months, they get their years from the row above."""
    texts = cells.row(row)
    if not row or not _has_only_parts(texts):
        return texts
    years = fill_forward(cells.row(row - 1))
    return [f"{year} {cell}" if lacks_year(cell) else cell for year, cell in zip(years, texts, strict=True)]


def _find_row_of_dates(cells: Cells, header_row: int | None) -> tuple[int, list[int]] | None:
    for row in range(min(len(cells), 40)) if header_row is None else np.flatnonzero(cells.lines == header_row).tolist():
        if row + 1 < len(cells) and _has_only_parts(cells.row(row + 1)):
            continue  # these are the years of the next row
        texts = _join_years_above(cells, row)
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
    header, line = _join_years_above(cells, row), int(cells.lines[row])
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
    notes.append(f"Took the dates from line {line}, and each row below it for a series.")
    if (passed := np.concatenate([cells.lines[:row], below.lines[~is_series]])).size:
        notes.append(f"Passed over {name_lines(passed)}, with no values.")
    names = _name_rows(header[: dates[0]], body)
    turned = body.at(body.places[:, dates].T)
    return Sheet(names, turned, np.full(len(dates), line), line, [header[column] for column in dates])


def _name_rows(titles: list[str], body: Cells) -> list[str]:
    """From the columns of labels before the dates. Words make better names than numbers."""
    labels = [body.column(column) for column in range(len(titles))]
    parts = [label.split(",") for label in labels[0]]
    if "," in titles[0] and len(set(map(len, parts))) == 1:  # Eurostat packs several labels into one cell
        labels[:1] = map(list, zip(*parts, strict=True))
        titles = [""] * (len(parts[0]) - 1) + ["key", *titles[1:]]
    keys = [label for title, label in zip(titles, labels, strict=True) if KEY_NAME.fullmatch(title)]
    labels.sort(key=lambda label: not _holds_text(label))
    chosen = [labels[place] for place in _choose_labels(labels, np.zeros(len(body), np.intp))]
    names = _join_labels(chosen or keys[:1] or labels[:1])
    return [name or f"line{line}" for name, line in zip(names, body.lines, strict=True)]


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
    parts = _find_parts_of_year(sheet.names)
    if not parts or not sheet.stamps:
        return sheet
    years = [day.year for stamp in sheet.stamps if (day := read_date(stamp, "year") or read_date(stamp, "fiscal year"))]
    if len(years) < len(sheet.stamps):
        return sheet
    others = [column for column in range(len(sheet.names)) if column not in parts]
    labels = [column for column in others if _holds_text(sheet.cells.column(column))]
    notes.append(f"Took the columns {list_some([sheet.names[column] for column in parts])} for the parts of each year.")
    if passed := [sheet.names[column] for column in others if column not in labels]:
        notes.append(f"Passed over beside them: {list_some(passed)}.")
    places = sheet.cells.places
    check_extent(rows=len(places) * len(parts), columns=len(labels) + 1)
    long = np.column_stack([places[:, labels].repeat(len(parts), axis=0), places[:, list(parts)].ravel()])
    stamps = [f"{year}{part}" for year in years for part in parts.values()]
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
    keys = [column for column in keys if not _is_measured(sheet.cells.column(column))]
    repeats = len(stamps) < 0.9 * len(rows)
    if not repeats and not (values and (keys or any("obs" in sheet.names[column].lower() for column in values))):
        return sheet
    chosen, values = _assign_columns(sheet, rows, values, keys)
    if not values or (repeats and not chosen):
        return sheet  # if its dates are doubled, a later step says so
    labels = _join_labels([sheet.cells.column(column) for column in chosen])
    series, places = _number(labels or [sheet.names[values[0]]] * len(rows))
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


def _assign_columns(sheet: Sheet, rows: Ints, values: list[int], keys: list[int]) -> tuple[list[int], list[int]]:
    """The columns of a long table that name its series, and those that hold their values.

    Args:
        rows: the number of each row's date.
        values, keys: the columns that are named as such.
    """
    columns = [sheet.cells.column(column) for column in range(len(sheet.names))]
    counts = [len(set(cells)) for cells in columns]
    texts = [column for column, cells in enumerate(columns) if _holds_text(cells)]
    remarks = [column for column, name in enumerate(sheet.names) if REMARK_NAME.fullmatch(name)]
    values = [column for column in values if not all(map(is_void, columns[column]))][:1]
    repeating = [column for column, count in enumerate(counts) if column not in values and 2 * count <= len(rows)]

    likely = [c for c in repeating if c not in remarks and (values or c in keys or c in texts)]
    likely.sort(key=lambda column: (column not in texts, bool(ABOUT_LABEL.fullmatch(sheet.names[column]))))
    chosen = [likely[place] for place in _choose_labels([columns[column] for column in likely], rows)]
    if not chosen and rows.max() + 1 < 0.9 * len(rows):  # any column will do that has each label once at most dates
        is_dense = [count * (rows.max() + 1) < 1.5 * len(rows) for count in counts]
        chosen = [c for c in repeating if is_dense[c] and len(set(zip(rows, columns[c], strict=True))) == len(rows)][:1]
    elif not chosen:  # no date is doubled: one series, or several that follow each other
        chosen = sorted((column for column in keys if column in likely), key=lambda column: -counts[column])[:1]

    if not values and chosen:  # all numbers, but for those that never change within a series, such as its code
        series = _join_labels([columns[column] for column in chosen])
        numbers = [column for column in range(len(columns)) if column not in {*likely, *texts, *remarks, *chosen}]
        values = [c for c in numbers if len(set(zip(series, columns[c], strict=True))) > len(set(series))]
    return chosen, values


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

    by = f", series by {name(chosen)}" if chosen else ""
    notes.append(f"Read as a long table: values from {name(values)}{by}.")
    if others := [column for column in range(len(sheet.names)) if column not in chosen and column not in values]:
        notes.append(f"Passed over its other columns: {name(others)}.")
