"""Input that gives a result, but not one to trust: series that hardly move, and rounded copies.

Changing units, rounding and taking logs all keep the order of a series' values, or reverse it. So a copy ranks
every two dates as its original does, which no pair with noise of its own keeps up for long. Series that seldom
turn agree on the order for lack of a chance not to; they must also lie on a line, to within their last digit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from hurstwatch.base.arrays import Floats

_NEARLY_ALWAYS = 0.85
_MANY_TURNS = 60
"""With this many rises and as many falls in both series, their common order is proof enough."""
_FEWEST_STEPS = 5
"""A series with fewer changes than this is a rounded copy of too many others."""
_MOST_DIGITS = 10


@dataclass(frozen=True)
class _Rounded:
    """Values, and how far rounding may have moved each. Both are scaled, so that squares cannot overflow."""

    values: Floats
    slack: Floats


def _is_whole(numbers: Floats) -> bool:
    return bool(np.all(np.abs(numbers - np.round(numbers)) < 1e-3))


def find_step(values: Floats) -> Floats:
    """The coarsest grid that each value lies on: of decimals, of significant digits, or of any even step."""
    sizes = np.abs(values)
    leading = 10 ** np.floor(np.log10(np.where(sizes > 0, sizes, sizes[sizes > 0].min())) + 1e-12)
    gaps = np.diff(np.unique(values))
    step = np.zeros_like(values)
    if gaps.min() > 10.0**-_MOST_DIGITS * sizes.max() and _is_whole(gaps / gaps.min()):
        step += gaps.min()
    for first_digit in (leading, np.full_like(values, leading.max())):
        grids = (first_digit / 10**digits for digits in range(_MOST_DIGITS))
        step = np.maximum(step, next((grid for grid in grids if _is_whole(values / grid)), 0))
    return step


def _list_readings(series: Floats) -> list[_Rounded]:
    """The series as it is and, if it could be a logarithm, as it was before."""
    readings = []
    for values in (series, np.exp(series)) if np.abs(series).max() < 50 else (series,):
        if np.ptp(values) > 0:
            scaled = (values - values.mean()) / np.ptp(values)
            least = 1e-3 * np.diff(scaled).std() + 1e-12  # covers roundings too fine to find, such as float32's
            readings.append(_Rounded(scaled, np.maximum(find_step(values) / np.ptp(values) / 2, least)))
    return readings


def _lie_on_a_line(x: _Rounded, y: _Rounded) -> bool:
    slack = y.slack + x.slack * y.values.std() / x.values.std()
    design = np.column_stack([np.ones_like(slack), x.values]) / slack[:, None]
    misses = y.values / slack - design @ np.linalg.lstsq(design, y.values / slack)[0]
    return bool(np.abs(misses).max() < 1.3)  # 1 for the true line, and some room because it is fitted


def _share_an_order(x: Floats, y: Floats) -> bool:
    ordered = y[np.lexsort((y, x))]
    return bool(np.all(ordered[1:] >= ordered[:-1]))


def find_copies(levels: Floats) -> dict[int, int]:
    """Map each column that repeats an earlier one, up to units, logs and rounding, to that column."""
    rises, falls = (levels[1:] > levels[:-1]).astype(float), (levels[1:] < levels[:-1]).astype(float)
    is_judged = np.isfinite(levels).all(axis=0) & ((rises + falls).sum(axis=0) >= _FEWEST_STEPS)
    turns_often = np.minimum(rises.sum(axis=0), falls.sum(axis=0)) >= _MANY_TURNS
    never_apart = rises.T @ falls + falls.T @ rises == 0
    never_alike = rises.T @ rises + falls.T @ falls == 0

    @cache
    def read(column: int) -> list[_Rounded]:
        return _list_readings(levels[:, column])

    def is_copy(column: int, original: int) -> bool:
        sign = 1 if never_apart[column, original] else -1
        if not _share_an_order(levels[:, original], sign * levels[:, column]):
            return False
        if turns_often[column] and turns_often[original]:
            return True
        return any(_lie_on_a_line(x, y) for x, y in product(read(original), read(column)))

    copies: dict[int, int] = {}
    candidates = (never_apart | never_alike) & np.outer(is_judged, is_judged)
    for column, original in np.argwhere(np.tril(candidates, -1)).tolist():
        if column not in copies and is_copy(column, original):
            copies[column] = original
    return copies


def describe_stillness(series: Floats, name: str) -> str | None:
    remedy = "A few jumps would decide the result: leave it out, or use a version that moves."
    if (zeros := np.mean(series == 0)) >= _NEARLY_ALWAYS:
        return f"{name} is nearly always zero ({zeros:.0%} of its values). {remedy}"
    changes = int(np.count_nonzero(series[1:] != series[:-1]))
    if changes <= (1 - _NEARLY_ALWAYS) * (len(series) - 1):
        return f"{name} nearly never changes ({changes} of {len(series) - 1} steps). {remedy}"
    return None


def list_doubts(levels: Floats, names: Sequence[str]) -> list[str]:
    """A warning, with its remedy, for each column of `levels` (dates by series) that cannot be judged."""
    if len(levels) < 2:
        return []
    still = [describe_stillness(series, name) for series, name in zip(levels.T, names, strict=True)]
    return [doubt for doubt in still if doubt] + [
        f"{names[column]} is a copy of {names[original]}, up to units and rounding. "
        "The result would describe the rounding: leave one of the two out."
        for column, original in find_copies(levels).items()
    ]
