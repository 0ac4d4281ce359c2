"""Read cells as numbers, in whichever convention the file uses."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hurstwatch.tables.cells import Cells, Floats, Marks
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.options import Options
from hurstwatch.tables.spellings import FLAG, MISSING, MISSING_CODES, PLAIN_MISSING, UNIT_SIGN

_BY_POINT = r"[+-]?(([1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3}|\d+)(\.\d*)?|\.\d+)([eE][+-]?\d+)?"
_BY_COMMA = r"[+-]?(([1-9]\d{0,2}(\.\d{3})+|\d+)(,\d*)?|,\d+)([eE][+-]?\d+)?"
_NUMBER = re.compile(f"{_BY_POINT}|{_BY_COMMA}", re.A)

_PLAIN_REWRITES = [
    ("[\xa0\u202f\u2009]", " "),
    ("^'", ""),
    ("−", "-"),
    *[(r"(\d)[ '’](\d{3})\b", r"\1\2")] * 2,  # thousands set apart; the second pass takes what overlapped
]
_REWRITES = [
    ('^="(.*)"$', r"\1"),  # what keeps a spreadsheet from converting a cell
    *_PLAIN_REWRITES,
    (f" ?(?:{UNIT_SIGN}) ?", ""),
    (rf"([\d:-])(?:{FLAG})$", r"\1"),
    (r"^\(([\d.,]+)\)$", r"-\1"),  # an accountant's negative
    (r"^([\d.,]*\d)-$", r"-\1"),
    (r"^[–-] ?(\d)", r"-\1"),
]
"""Patterns that Python and Arrow read alike, and what replaces them, in order."""
_COMPILED = [(re.compile(pattern), replacement) for pattern, replacement in _REWRITES]


def strip_cell(cell: str) -> str:
    """One cell without its signs and flags."""
    for pattern, replacement in _COMPILED:
        cell = pattern.sub(replacement, cell)
    return cell


def is_plain_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def _match(text: pa.Array, pattern: str) -> Marks:
    return np.asarray(pc.match_substring_regex(text, pattern).to_numpy(zero_copy_only=False))


def _is_among(text: pa.Array, marks: frozenset[str]) -> Marks:
    return np.asarray(pc.is_in(pc.utf8_lower(text), pa.array(sorted(marks))).to_numpy(zero_copy_only=False))


def _cast(text: pa.Array, wanted: pa.Array) -> Floats:
    numbers = pc.if_else(wanted, text, pa.scalar(None, pa.string())).cast(pa.float64())
    return np.array(numbers.to_numpy(zero_copy_only=False))


def parse_numbers(cells: Cells, options: Options) -> tuple[Floats, Marks]:
    """The values, NaN where missing or unreadable, and a mark on the unreadable ones."""
    text = cells.flatten()
    try:
        if options.decimal == "comma":
            raise pa.ArrowInvalid
        values = _cast(text, pc.not_equal(text, ""))
    except pa.ArrowInvalid:
        values = _parse_any_convention(text, cells, options)
    if options.missing:
        values[_is_among(text, frozenset(mark.strip().lower() for mark in options.missing))] = np.nan
    values = values.reshape(cells.places.shape)
    unreadable = np.isinf(values)
    values[unreadable] = np.nan
    if not options.verbatim and not options.decimal:
        _refuse_doubtful_points(text, values)
    return values, unreadable


def _parse_any_convention(written: pa.Array, cells: Cells, options: Options) -> Floats:
    """Text comes back as infinity."""
    text = written
    for pattern, replacement in _PLAIN_REWRITES if options.verbatim else _REWRITES:
        text = pc.replace_substring_regex(text, pattern, replacement)
    by_point, by_comma = _match(text, f"^({_BY_POINT})$"), _match(text, f"^({_BY_COMMA})$")
    if (options.decimal or _choose_decimal(written, text, by_point, by_comma, cells.separator)) == "comma":
        valid, plain = by_comma, pc.replace_substring(pc.replace_substring(text, ".", ""), ",", ".")
    else:
        valid, plain = by_point, pc.replace_substring(text, ",", "")
    values = _cast(pc.utf8_ltrim(plain, "+"), pa.array(valid))
    is_missing = _is_among(text, PLAIN_MISSING) if options.verbatim else _match(text, f"(?i)^({MISSING.pattern})$")
    values[~valid & ~is_missing] = np.inf
    values[_mark_odd_units(written, valid & ~np.isin(values, [0, *MISSING_CODES]), cells.width)] = np.inf
    return values


def _choose_decimal(written: pa.Array, text: pa.Array, by_point: Marks, by_comma: Marks, separator: str) -> str:
    """The cells that can be read in only one way decide."""
    if (by_point == by_comma).all() and (doubtful := by_point & _match(text, ",")).any():
        if (doubtful & _match(written, r"^[-(]?[$£]")).any():
            return "point"
        if separator == ";" and (doubtful == by_point).all():  # every number has three decimals
            return "comma"
        raise _doubt("comma", text[doubtful.argmax()].as_py())
    return "comma" if by_comma.sum() > by_point.sum() else "point"


def _mark_odd_units(written: pa.Array, counted: Marks, width: int) -> Marks:
    """Cells in another unit than most of their column: 0.0425 among percentages, or euros among dollars."""
    signs = pc.extract_regex(written, f"(?P<sign>{UNIT_SIGN}|$)").field("sign").dictionary_encode()
    names = signs.dictionary.to_pylist()
    units, counted = signs.indices.to_numpy().reshape(-1, width), counted.reshape(-1, width)
    odd = np.zeros_like(counted)
    for column in np.flatnonzero((units != units[0]).any(axis=0)):
        counts = np.bincount(units[counted[:, column], column], minlength=len(names))
        used = {names[unit] for unit in np.flatnonzero(counts)}
        if len(used - {""}) > 1 or used == {"", "%"}:
            odd[:, column] = counted[:, column] & (units[:, column] != counts.argmax())
    return odd.ravel()


def _refuse_doubtful_points(text: pa.Array, values: Floats) -> None:
    """987 followed by 1.023, in a table where every point is followed by three digits."""
    grouped = _match(text, r"^-?[1-9]\d{0,2}\.\d{3}$")
    if not grouped.any() or (_match(text, r"\d[.,]\d") & ~grouped).any():
        return
    grouped, sizes = grouped.reshape(values.shape), np.where(np.isin(values, MISSING_CODES), np.nan, np.abs(values))
    for larger, smaller in ((slice(1, None), slice(-1)), (slice(-1), slice(1, None))):
        if (leaps := grouped[smaller] & ~grouped[larger] & (sizes[larger] / 100 > sizes[smaller])).any():
            raise _doubt("point", f"{values[smaller][leaps][0]:.3f}")


def _doubt(mark: str, cell: str) -> FormatError:
    return FormatError(
        f"The {mark} in {cell[:40]!r} could mark decimals or thousands, and no other number settles it. Give --decimal "
        "point or --decimal comma, or save the file with decimal points and without thousands separators."
    )
