"""Moves that are too large: by a series' own past, or as revisions of the vintage before.

A move is held against a yardstick: the series' usual move, or its moves nearby if those are larger. A break and
a later one that undoes it enclose a wrong stretch, as short as one month. A break alone is a step.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.validation.suspects.series import FEWEST_VALUES, Rows, Series, count_months_apart, measure_moves


@dataclass(frozen=True)
class Bars:
    """How many yardsticks make a break: in each of a spike's two moves, and in a step."""

    spike: float
    step: float


_IN_HISTORY = Bars(spike=4.5, step=5)
_IN_REVISIONS = Bars(spike=1.5, step=1.5)
_IN_NEWEST_MONTH = 3.25

_SMALL_STEP, _SMALL_STEP_BAR = 0.3, 15
"""Surveys and definitions change: a step of under 0.3 in logs, or 35%, needs 15 yardsticks."""

FIVEFOLD = float(np.log(5))
"""A break in the logs of even the wildest series."""


@dataclass(frozen=True)
class Stretch:
    """The rows between two breaks, or on the wrong side of one.

    Attributes:
        beside: the row next to the stretch, across its break.
        excess: by how much the stretch is too high, on the series' scale.
    """

    first: int
    last: int
    beside: int
    excess: float


def _measure_nearby(sizes: Floats, index: int, reach: int) -> float:
    """The second largest of the sizes around one. The largest may be the other half of a spike."""
    around = sorted([*sizes[max(index - reach, 0) : index].tolist(), *sizes[index + 1 : index + 1 + reach].tolist()])
    return float(around[-2]) if len(around) > 1 else 0.0


def _is_step(series: Series, size: float, score: float, bars: Bars) -> bool:
    return score >= (_SMALL_STEP_BAR if series.in_logs and abs(size) < _SMALL_STEP else bars.step)


def _is_jump(series: Series, sizes: Floats) -> bool:
    """Whether the last move is a break. With no later month to judge by, its yardstick is the largest of late."""
    bar = _IN_NEWEST_MONTH * max(series.usual, sizes[-7:-1].max())
    return bool(sizes[-1] >= (min(bar, FIVEFOLD) if series.in_logs else bar))


def _undoes(sizes: Floats, one: int, other: int) -> bool:
    return bool(abs(sizes[one] + sizes[other]) < 0.5 * max(abs(sizes[one]), abs(sizes[other])))


def _pair_breaks(sizes: Floats, breaks: list[int], is_step: Callable[[int], bool]) -> list[tuple[int, int | None]]:
    """Each break with the one that undoes it, spikes first. Any other must be as large as a step."""
    pairs: list[tuple[int, int | None]] = []
    left: list[int] = []
    for index in breaks:
        if left and left[-1] == index - 1 and _undoes(sizes, left[-1], index):
            pairs.append((left.pop(), index))
        else:
            left.append(index)
    steps = list(filter(is_step, left))
    while steps:
        opening = steps.pop(0)
        closing = next((other for other in steps if _undoes(sizes, opening, other)), None)
        if closing is not None:
            steps.remove(closing)
        pairs.append((opening, closing))
    return pairs


def _enclose(rows: Rows, sizes: Floats, opening: int, closing: int | None) -> Stretch:
    last = rows[-1] if closing is None else rows[closing]
    return Stretch(int(rows[opening + 1]), int(last), int(rows[opening]), float(sizes[opening]))


def _enclose_start(rows: Rows, sizes: Floats, closing: int) -> Stretch:
    return Stretch(int(rows[0]), int(rows[closing]), int(rows[closing + 1]), -float(sizes[closing]))


def find_own_breaks(
    series: Series, shocks: Floats, newest: int | None, is_real: Callable[[int], bool]
) -> list[Stretch]:
    """By the series' own past. Shocks and known events excuse a row, but not `newest`: that is news."""
    if not series.usual:
        return []
    rows = series.rows[1:]
    sizes = np.abs(series.moves) / np.sqrt(count_months_apart(series.rows))
    widest = FIVEFOLD / _IN_HISTORY.step if series.in_logs else np.inf
    calm = sizes / shocks[rows]
    scores = {
        index: calm[index] / min(max(series.usual, _measure_nearby(calm, index, 6)), widest)
        for index in np.nonzero(calm >= _IN_HISTORY.spike * min(series.usual, widest))[0].tolist()
        if rows[index] != newest and not is_real(rows[index])
    }
    breaks = [index for index, score in scores.items() if score >= _IN_HISTORY.spike]
    ends_spike = len(sizes) - 2 in breaks and _undoes(series.moves, -2, -1)
    if rows[-1] == newest and (ends_spike or _is_jump(series, sizes)):
        breaks.append(len(sizes) - 1)

    def is_step(index: int) -> bool:
        is_at_edge = index in (0, len(sizes) - 1)  # where a spike has only one move
        return is_at_edge or _is_step(series, series.moves[index], scores[index], _IN_HISTORY)

    return [
        _enclose_start(series.rows, series.moves, 0)
        if (opening, closing) == (0, None)
        else _enclose(series.rows, series.moves, opening, closing)
        for opening, closing in _pair_breaks(series.moves, breaks, is_step)
    ]


def _rebase(before: Floats, values: Floats) -> Floats:
    """The earlier values in today's units, if nine in ten differ. In logs, a rebasing cancels by itself."""
    ratios = values[before != 0] / before[before != 0]
    return before * float(np.median(ratios)) if np.count_nonzero(ratios != 1) > 0.9 * len(ratios) else before


def find_revised_breaks(series: Series, earlier: Floats) -> list[Stretch]:
    """By the vintage before. A revision that does not leave the series far rougher may well be a mend."""
    before = earlier[series.rows]
    is_shared = before > 0 if series.in_logs else np.isfinite(before)
    rows, before = series.rows[is_shared], before[is_shared]
    values = series.levels[rows]
    narrowest = series.usual if series.in_logs else series.usual / 10  # a rate near zero hardly moves
    differences = np.log(values / before) if series.in_logs else values - before
    if not series.usual or len(rows) < FEWEST_VALUES or np.ptp(differences) < narrowest:
        return []
    drifts = series.drift * count_months_apart(rows)
    now = measure_moves(values, series.in_logs) - drifts
    was = measure_moves(before if series.in_logs else _rebase(before, values), series.in_logs) - drifts
    revisions = now - was
    sizes = np.abs(revisions)
    scores = {}
    for index in np.nonzero(sizes >= _IN_REVISIONS.spike * narrowest)[0].tolist():
        yardstick = min(max(narrowest, 2 * _measure_nearby(np.abs(was), index, 12)), series.usual)
        scores[index] = sizes[index] / max(yardstick, 3 * _measure_nearby(sizes, index, 12))

    def is_step(index: int) -> bool:
        if index in (0, len(sizes) - 1):  # as for a new month, since first figures are revised the most
            return bool(scores[index] >= _IN_NEWEST_MONTH)
        return _is_step(series, revisions[index], scores[index], _IN_REVISIONS)

    breaks = [index for index, score in scores.items() if score >= _IN_REVISIONS.spike]
    broken = []
    for opening, closing in _pair_breaks(revisions, breaks, is_step):
        seams = [opening] if closing is None else [opening, closing]
        stretch = _enclose(rows, revisions, opening, closing)
        if closing is None and _differs_more(series.levels, earlier, rows[opening], rows[opening + 1]):
            stretch = _enclose_start(rows, revisions, opening)
        if np.abs(now[seams]).sum() > 2 * np.abs(was[seams]).sum():
            broken.append(stretch)
    return broken


def _differs_more(levels: Floats, earlier: Floats, one: int, other: int) -> bool:
    """Whether the value in one row was revised by more than that in the other."""
    now, was = levels[[one, other]], earlier[[one, other]]
    shares = np.abs(now - was) / (np.abs(now) + np.abs(was) + np.finfo(float).tiny)
    return bool(shares[0] > shares[1])
