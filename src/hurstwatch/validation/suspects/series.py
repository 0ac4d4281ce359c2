"""A column made ready for judging: its values on a scale where one move can be held against another."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hurstwatch.base.arrays import Floats
from hurstwatch.datasets.dataset import Dataset

Rows = NDArray[np.intp]

FEWEST_VALUES = 24

_CODES = np.array([sign * (10.0**digits - 1) for digits in range(2, 10) for sign in (1, -1)])
_CODES = np.concatenate([_CODES, _CODES / 10, _CODES / 100, [-1, -9]])


@dataclass(frozen=True, eq=False)
class Series:
    """A column and its moves.

    Attributes:
        levels: a value for each row of the table.
        in_logs: whether it is positive by nature, so that its moves are changes of its logarithm.
        filled: the rows that have a value, and `rows` those that have one on that scale.
        drift: the median move.
        moves: from each of `rows` to the next, less the drift.
        usual: the size that 19 moves in 20 stay under. 0 if the series is too short or too flat to judge.
    """

    name: str
    levels: Floats
    in_logs: bool
    filled: Rows
    rows: Rows
    drift: float
    moves: Floats
    usual: float


def is_code(values: Floats) -> NDArray[np.bool_]:
    """Whether each value is one that files use for 'missing', such as −999 or 9999."""
    return np.isin(values, _CODES)


def _is_positive(values: Floats) -> bool:
    """Whether the values keep well clear of zero, but for a few, and for zeros and codes."""
    if len(values) < 2:
        return False
    if values.min() > 0:
        return True
    positive = values[values > 0]
    negative = np.count_nonzero(~is_code(values[values < 0]))
    if len(positive) < FEWEST_VALUES or negative > 0.05 * len(values):
        return False
    return bool(0 < np.quantile(np.abs(np.diff(np.log(positive))), 0.95) < 0.7)


def measure_moves(values: Floats, in_logs: bool) -> Floats:
    scaled = np.log(values) if in_logs else values
    return scaled[1:] - scaled[:-1]


def count_months_apart(rows: Rows) -> Rows:
    return rows[1:] - rows[:-1]


def prepare_series(name: str, levels: Floats, dataset: Dataset) -> Series:
    (filled,) = np.isfinite(levels).nonzero()
    values = levels[filled]
    in_logs = name not in dataset.rates + dataset.spreads and _is_positive(values)
    rows = filled[values > 0] if in_logs else filled
    moves = measure_moves(levels[rows], in_logs)
    if len(rows) < FEWEST_VALUES:
        return Series(name, levels, in_logs, filled, rows, 0, moves, 0)
    drift = float(np.sort(moves)[len(moves) // 2])
    moves -= drift * count_months_apart(rows)
    rank = min(int(0.95 * len(moves)), len(moves) - 3)  # one spike makes two moves
    return Series(name, levels, in_logs, filled, rows, drift, moves, float(np.sort(np.abs(moves))[rank]))
