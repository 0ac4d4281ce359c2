"""What a single cell looks like. The layout is worked out from this, before any column is parsed."""

import re
from enum import Enum, auto
from functools import lru_cache

from hurstwatch.tables.conventions import is_date
from hurstwatch.tables.numbers import is_plain_number, strip_cell
from hurstwatch.tables.spellings import MISSING

_LONGEST_VALUE = 400


class Kind(Enum):
    BLANK = auto()
    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    TEXT = auto()


@lru_cache(maxsize=2**14)
def classify(cell: str) -> Kind:
    """A date that could be a plain number, such as 196307, counts as a number."""
    if not cell:
        return Kind.BLANK
    if len(cell) > _LONGEST_VALUE:
        return Kind.TEXT
    if cell.replace(".", "", 1).isdecimal():  # the usual case, at a tenth of the cost
        return Kind.NUMBER
    bare = strip_cell(cell)
    if is_plain_number(bare):
        return Kind.NUMBER
    if re.search(r"\d", cell) and is_date(cell):
        return Kind.DATE
    return Kind.MISSING if bare and is_void(bare) else Kind.TEXT


def is_void(cell: str) -> bool:
    return not cell or (not cell[0].isdigit() and bool(MISSING.fullmatch(cell)))


def find_label(cells: list[str]) -> str:
    """A row's first cell of text, in lower case and without a closing colon."""
    return next((cell[:80].rstrip(": ").lower() for cell in cells if classify(cell) is Kind.TEXT), "")


def counts_rows(cells: list[str]) -> bool:
    """Whether the cells are whole numbers in steps of one. Many of them may be in any order."""
    if len(cells) < 2 or not all(cell.isascii() and cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    numbers = list(map(int, cells))
    count = list(range(min(numbers), min(numbers) + len(numbers)))
    return numbers in (count, count[::-1]) or (len(numbers) > 20 and sorted(numbers) == count)


def fill_forward(cells: list[str]) -> list[str]:
    """A merged cell, or a year beside its quarters, is written only once."""
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled
