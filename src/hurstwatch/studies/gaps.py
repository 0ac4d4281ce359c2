"""Missing values: bridge short gaps, and find the stretch of a series that can be used."""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats, Ints

LONGEST_GAP = 2


@dataclass(frozen=True, eq=False)
class Stretch:
    """Unbroken values from row `start`. `bridged` lists the rows that were interpolated."""

    start: int
    values: Floats
    bridged: Ints

    @property
    def stop(self) -> int:
        return self.start + len(self.values)


def list_runs(rows: Ints, longest_gap: int = LONGEST_GAP) -> list[Ints]:
    """Part ascending rows wherever more than `longest_gap` are skipped."""
    return np.split(rows, np.flatnonzero(np.diff(rows) > longest_gap + 1) + 1)


def bridge_gaps(column: Floats) -> Floats:
    """The column with each gap of up to two rows filled linearly."""
    bridged = column.copy()
    for run in list_runs(np.flatnonzero(~np.isnan(column))):
        if run.size:
            bridged[run[0] : run[-1] + 1] = np.interp(np.arange(run[0], run[-1] + 1), run, column[run])
    return bridged


def find_stretch(column: Floats) -> Stretch:
    """The longest run without a gap of over two rows (the latest of equals), its gaps filled linearly."""
    known = np.flatnonzero(~np.isnan(column))
    if not known.size:
        return Stretch(0, column[:0], known)
    if known[-1] - known[0] + 1 == len(known):
        return Stretch(int(known[0]), column[known], known[:0])
    run = max(reversed(list_runs(known)), key=lambda run: int(run[-1] - run[0]))
    rows = np.arange(run[0], run[-1] + 1)
    return Stretch(int(run[0]), np.interp(rows, run, column[run]), rows[np.isnan(column[rows])])
