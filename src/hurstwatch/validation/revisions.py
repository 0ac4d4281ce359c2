"""How each series differs between two vintages, telling a rebasing from a revision."""

from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Literal

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.datasets.table import Table
from hurstwatch.validation.matching import ROUNDING, align_previous, find_mismatches

LEAST_RESCALING = 0.005
_SCATTER = 0.2
_UNITS, _UNMOVED, _PART = 1.5, 0.05, 12
"""A factor of over 1.5 is no rebasing if 12 months have stayed within 5% of what they were."""


@dataclass(frozen=True)
class Revision:
    """One series against the vintage before. The columns of the `revisions` view say more."""

    series: str
    kind: Literal["unchanged", "revision", "rebasing", "added", "lost"]
    n_compared: int = 0
    n_revised: int = 0
    n_withdrawn: int = 0
    first_revised: date | None = None
    scale_factor: float | None = None
    largest_revision: float | None = None


def _median(values: Floats) -> float:
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def _find_rebasing(old: Floats, new: Floats) -> float | None:
    """The factor, if the whole history moved by one: at least 0.5%, and five times its own scatter."""
    ratios = new[old != 0] / old[old != 0]
    if not ratios.size or abs((factor := _median(ratios)) - 1) < LEAST_RESCALING:
        return None
    if not 1 / _UNITS < factor < _UNITS and np.count_nonzero(np.abs(ratios - 1) < _UNMOVED) >= _PART:
        return None  # only a part of the history changed its units
    return factor if _median(np.abs(ratios - factor)) < _SCATTER * abs(factor - 1) else None


def compare_tables(old: Table, new: Table) -> list[Revision]:
    """Compare two tables with unbroken months, series by series."""
    if not old.months or not new.months:
        return []
    earlier = align_previous(old, new)
    counts_before = dict(zip(old.names, np.count_nonzero(~np.isnan(old.values), axis=0).tolist(), strict=True))
    revisions = [Revision(name, "lost") for name in old.names if name not in new.names]
    misplaced = cache(lambda: {mismatch.series for mismatch in find_mismatches(new, earlier) if mismatch.source})
    for name, levels in zip(new.names, np.ascontiguousarray(new.values.T), strict=True):
        if name not in earlier:
            revisions.append(Revision(name, "added"))
            continue
        shared = np.flatnonzero(~np.isnan(earlier[name] + levels))
        withdrawn = counts_before[name] - len(shared)
        was, now = earlier[name][shared], levels[shared]
        moved = shared[np.abs(now - was) > ROUNDING * np.abs(was)]
        if not moved.size:
            revisions.append(Revision(name, "unchanged", len(shared), n_withdrawn=withdrawn))
            continue
        factor = _find_rebasing(was, now) if len(moved) > 0.9 * len(shared) else None
        if factor and name in misplaced():
            factor = None  # a swapped or shifted column can be a near multiple of the right one
        largest = float(np.abs(now - was * (factor or 1)).max())
        counts = len(shared), len(moved), withdrawn
        kind: Literal["rebasing", "revision"] = "rebasing" if factor else "revision"
        revisions.append(Revision(name, kind, *counts, new.months[moved[0]], factor, largest))
    return revisions
