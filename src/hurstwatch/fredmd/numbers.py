"""Read cells as numbers, in whichever convention the file uses."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hurstwatch.fredmd.errors import FormatError

MISSING = ("", ".", "..", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "\\n")

_SPACES = re.compile(r"(?<=\d)[ \xa0\u202f'’](?=\d{3}(?!\d))")
_POINT = re.compile(r"[+-]?(([1-9]\d{0,2}(,\d{3})+|\d+)(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.I | re.A)
_SWAP = str.maketrans(",.", ".,")


def _tidy(cell: str) -> str:
    return _SPACES.sub("", cell.strip().replace("−", "-").lstrip("'"))


def is_number(cell: str) -> bool:
    cell = _tidy(cell)
    return bool(_POINT.fullmatch(cell) or _POINT.fullmatch(cell.translate(_SWAP)))


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in MISSING


def parse_numbers(cells: Sequence[str]) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """The values, NaN where missing or unreadable, and a mark on the unreadable ones."""
    text = pc.ascii_trim_whitespace(pa.array(cells, pa.string()))
    try:
        plain = pc.if_else(pc.equal(text, ""), pa.scalar(None, pa.string()), text).cast(pa.float64())
        values = plain.to_numpy(zero_copy_only=False).copy()
    except pa.ArrowInvalid:
        values = _parse_any_convention([_tidy(cell) for cell in cells])
    unreadable = np.isinf(values)
    values[unreadable] = np.nan
    return values, unreadable


def _parse_any_convention(cells: list[str]) -> NDArray[np.float64]:
    """Let the cells that can be read in only one way choose the decimal mark. Text comes back as infinity."""
    by_point = [bool(_POINT.fullmatch(cell)) for cell in cells]
    swapped = [cell.translate(_SWAP) for cell in cells]
    by_comma = [bool(_POINT.fullmatch(cell)) for cell in swapped]
    if by_point == by_comma and (doubtful := [c for c, ok in zip(cells, by_point, strict=True) if ok and "," in c]):
        raise FormatError(
            f"The comma in {doubtful[0]!r} could mark decimals or thousands, and no other number settles it. "
            "Save the file without thousands separators, and with decimal points."
        )
    texts, valid = (swapped, by_comma) if sum(by_comma) > sum(by_point) else (cells, by_point)
    return np.array(
        [
            float(text.replace(",", "")) if ok else np.nan if is_missing(cell) else np.inf
            for cell, text, ok in zip(cells, texts, valid, strict=True)
        ]
    )
