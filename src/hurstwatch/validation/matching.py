"""Columns that hold what the vintage before had under another name, in other months, or not at all."""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.base.months import count_months
from hurstwatch.datasets.table import Table

ROUNDING = 1e-7
"""Relative differences this small come from how a number was printed."""

_FEWEST_MOVES = 5
_ENOUGH_MOVES = 24
_LEAST_MISFIT = 0.05
"""As a share of the usual move. A revision that stays below it needs no other explanation."""

_LIKELY, _SURE = 0.6, 0.2
"""A misfit to another column, as a share of that to the series' own."""

_UNLIKE = 0.4
"""A correlation with the series' own earlier moves. Benchmark revisions keep it at 0.6 or more."""


@dataclass(frozen=True)
class Mismatch:
    """Rows of a column that are no revision of the same rows in the vintage before.

    Attributes:
        source: the series that they resemble in the vintage before, or None if there is none.
        delay: by how many rows they come later than they did there.
    """

    series: str
    rows: slice
    source: str | None
    delay: int = 0


def align_previous(previous: Table, table: Table) -> dict[str, Floats]:
    """Each series of the vintage before, on the rows of this one. Both have unbroken months."""
    assert previous.months
    assert table.months
    rows = np.arange(len(previous.months)) + count_months(table.months[0], previous.months[0], table.frequency.months)
    inside = (rows >= 0) & (rows < len(table.months))
    aligned = np.full((len(previous.names), len(table.months)), np.nan)
    aligned[:, rows[inside]] = previous.values[inside].T
    return dict(zip(previous.names, aligned, strict=True))


def measure_growth(levels: Floats) -> Floats:
    """Each change over the size of its two values, along the last axis: from −1 to 1, whatever the units and signs."""
    later, earlier = levels[..., 1:], levels[..., :-1]
    growth: Floats = (later - earlier) / (np.abs(later) + np.abs(earlier) + np.finfo(float).tiny)
    return growth


def _measure_misfits(growth: Floats, candidates: Floats, usual: float) -> Floats:
    """How far each candidate's growth is from `growth`, in usual moves. No one month counts for over three."""
    gaps = np.minimum(np.abs(candidates - growth), 3 * usual)
    known = np.isfinite(gaps)
    counts = known.sum(axis=1)
    misfits = np.where(known, gaps, 0).sum(axis=1) / (usual * np.maximum(counts, 1))
    return np.where(2 * counts >= counts[0], misfits, np.inf)


def correlate_moves(one: Floats, other: Floats) -> float:
    """The correlation of two series of moves, each clipped so that no few months decide it. 0 if there is none."""
    known = np.isfinite(one + other)
    if known.sum() < _FEWEST_MOVES:
        return 0.0
    pair = np.array([one[known], other[known]])
    pair -= np.median(pair, axis=1, keepdims=True)
    limits = 3 * np.abs(pair).mean(axis=1, keepdims=True)
    pair = np.clip(pair, -limits, limits)
    pair -= pair.mean(axis=1, keepdims=True)
    spread = np.sqrt((pair**2).sum(axis=1).prod())
    return float(pair[0] @ pair[1] / spread) if spread else 0.0


class _Search:
    """The growth of every series of the vintage before, to look a column up in."""

    def __init__(self, earlier: dict[str, Floats]) -> None:
        self.names = list(earlier)
        self.growths = measure_growth(np.array(list(earlier.values())))

    def explain(self, name: str, levels: Floats, rows: slice) -> tuple[Mismatch, float] | None:
        """The rows' likeliest source, if not the series itself, and their misfit there over that to the series."""
        moves = slice(rows.start, rows.stop - 1)
        growth, own = measure_growth(levels[rows]), self.growths[self.names.index(name)]
        known = np.isfinite(growth + own[moves])
        count = int(known.sum())
        if count < _FEWEST_MOVES or not (usual := float(np.abs(growth[known]).mean())):
            return None
        if np.abs(growth - own[moves])[known].mean() < _LEAST_MISFIT * usual:
            return None
        padded = np.concatenate([[np.nan], own, [np.nan]])
        candidates = np.array([own[moves], padded[:-2][moves], padded[2:][moves]])
        if count >= _ENOUGH_MOVES:  # among so many series, one could match a few moves by chance
            candidates = np.vstack([candidates, self.growths[:, moves]])
        labels = [(name, 0), (name, 1), (name, -1), *((other, 0) for other in self.names)]
        misfits = _measure_misfits(growth, candidates, usual)
        best = int(misfits.argmin())
        if misfits[best] < min(0.7, misfits[0] * (_LIKELY if count >= _ENOUGH_MOVES else _SURE)):
            return Mismatch(name, rows, *labels[best]), misfits[best] / misfits[0]
        is_whole = count >= _ENOUGH_MOVES and 2 * count > np.isfinite(levels).sum()
        if is_whole and misfits[0] > 0.3 and correlate_moves(growth, own[moves]) < _UNLIKE:
            return Mismatch(name, rows, None), 0
        return None


def find_mismatches(table: Table, earlier: dict[str, Floats]) -> list[Mismatch]:
    """Look up each column, from its first changed month to its last, among the columns of the vintage before."""
    search = _Search(earlier)
    found = {}
    for name, levels in zip(table.names, np.ascontiguousarray(table.values.T), strict=True):
        if name not in earlier:
            continue
        changed = np.flatnonzero(np.abs(levels - earlier[name]) > ROUNDING * np.abs(levels))
        if len(changed) > _FEWEST_MOVES:
            found[name] = search.explain(name, levels, slice(int(changed[0]), int(changed[-1]) + 1))
    # A revision can bring a series close to its twin, so a loose match counts only if the twin has moved too.
    matches = [match for match in found.values() if match]
    return [mismatch for mismatch, misfit in matches if misfit < _SURE or found.get(str(mismatch.source))]
