"""Identities: series that are computed from one another, so that their tie is no finding.

An identity is exact, or near. A near one has few series, and its gap moves either by no more than the rounding of
their last digits, or by a few thousandths of what they do. A tight pair with noise of its own is neither.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.base.doubts import find_step
from hurstwatch.base.inputs import EXACT, find_dependent
from hurstwatch.cointegration.formula import write_formula

# These are tuned, on FRED-MD's accounting identities against its interest rates. A share is the deviation of the
# gap's changes over that of its largest member's.
_TINY_SHARE = 0.005
_ROUNDED_SHARE = 0.25
_ROUNDINGS = 2.0
_ALIKE_SHARE = 0.1
_MOST_PARTNERS = 7
_NEEDED = 1.25
"""A member is needed if the gap is this many times as large without it, and no longer negligible."""
_NEGLIGIBLE = 1e-3
_SPANS = 12
"""Members are chosen on changes over n / 12 dates too, in which a slow series stands out from the others' rounding."""


@dataclass(frozen=True)
class Identity:
    """A combination that does not move, or hardly. Its first series has weight 1, and is set aside for the test."""

    series: tuple[str, ...]
    weights: tuple[float, ...]
    is_exact: bool

    @property
    def set_aside(self) -> str:
        return self.series[0]

    @property
    def formula(self) -> str:
        return write_formula(self.series, [float(f"{weight:.3g}") for weight in self.weights])

    def describe(self) -> str:
        kind, moves = ("An exact", "does not move") if self.is_exact else ("A near", "hardly moves")
        copy = f", so {self.series[0]} is a copy of {self.series[1]}, or all but the same series"
        return f"{kind} identity, and no finding: {self.formula} {moves}{copy * (len(self.series) == 2)}."

    def to_dict(self) -> dict[str, Any]:
        plain = {"series": list(self.series), "weights": list(self.weights), "is_exact": self.is_exact}
        return plain | {"formula": self.formula, "set_aside": self.set_aside}


def _list_changes(levels: Floats, horizon: int = 1) -> Floats:
    changes = levels[horizon:] - levels[:-horizon]
    return np.asarray(changes - changes.mean(axis=0))


def _measure_rounding(series: Floats) -> float:
    """The deviation that rounding gives a change, whether it came before or after a logarithm.

    The median over stretches of the sample is not misled by a few interpolated values.
    """
    steps: list[float] = []
    for stretch in np.array_split(series, min(len(series) // 13, 7) or 1):
        if np.ptp(stretch) > 1e-9 * np.abs(stretch).max():
            before = np.exp(stretch) if np.abs(stretch).max() < 50 else stretch
            in_logs = np.mean(find_step(before) / before) if before is not stretch and np.ptp(before) else 0
            steps.append(max(float(np.mean(find_step(stretch))), float(in_logs)))
    return float(np.median(steps or [0]) / np.sqrt(6))


def hardly_moves(levels: Floats, weights: Floats) -> bool:
    """Whether this combination of the columns is an identity."""
    parts = _list_changes(levels) * weights
    gap, largest = parts.sum(axis=1).std(), parts.std(axis=0).max()
    if gap <= _TINY_SHARE * largest:
        return True
    if gap > _ROUNDED_SHARE * largest or (levels @ weights).std() > 2 * _ROUNDED_SHARE * largest:
        return False
    return bool(gap <= _ROUNDINGS * np.linalg.norm(weights * [_measure_rounding(series) for series in levels.T]))


def _measure_unexplained(correlations: Floats, columns: list[int]) -> Floats:
    """The share of each column's deviation that the others leave."""
    return np.asarray(np.abs(np.linalg.inv(correlations[np.ix_(columns, columns)]).diagonal()) ** -0.5)


def _choose_members(correlations: Floats, target: int, columns: list[int]) -> list[int]:
    """The target and the few series that explain it: added one by one, and dropped again unless they are needed."""
    members, left = [target], correlations
    for _ in range(min(_MOST_PARTNERS, len(columns) - 1)):
        free = [column for column in columns if column not in members]
        best = free[int(np.argmax(left[target, free] ** 2 / np.maximum(left.diagonal()[free], EXACT**2)))]
        members.append(best)
        left = left - np.outer(left[best], left[best]) / left[best, best]
    while len(members) > 1:
        precision = np.linalg.inv(correlations[np.ix_(members, members)])
        kept_share = 1 - precision[0, 1:] ** 2 / precision[0, 0] / precision.diagonal()[1:]
        if kept_share.max() < min(_NEEDED**-2, _NEGLIGIBLE**-2 / precision[0, 0]):
            break
        del members[1 + int(kept_share.argmax())]
    return members


def _weigh(changes: Floats) -> Floats:
    """The weights that explain the first column by the others."""
    spread = changes.std(axis=0)
    slopes = np.linalg.lstsq(changes[:, 1:] / spread[1:], changes[:, 0])[0]
    return np.append(1, -slopes / spread[1:])


def _lead(levels: Floats, members: list[int], weights: Floats) -> int:
    """The place of the member to set aside. Of a pair it is the later one.

    Otherwise it is the one most likely to be computed from the rest: that which moves most, as a total does. One that
    wanders far less than a random walk, as a spread does, counts double.
    """
    if len(members) == 2:
        return int(np.argmax(members))
    moves = _list_changes(levels[:, members]).std(axis=0)
    stays = levels[:, members].std(axis=0) < moves * np.sqrt(len(levels)) / 6
    return int(np.argmax(moves * np.abs(weights) * (1 + stays)))


def find_identities(levels: Floats, names: Sequence[str], factors: Floats) -> list[Identity]:
    """The exact identities and then the near ones, the tightest first. The levels are the series times `factors`."""
    kept, identities = list(range(len(names))), []
    slow = _list_changes(levels, len(levels) // _SPANS + 1)

    def set_aside(members: list[int], weights: Floats, is_exact: bool) -> None:
        lead = _lead(levels, members, weights)
        order = sorted(range(len(members)), key=lambda place: (place != lead, members[place]))
        series = tuple(names[members[place]] for place in order)
        own = weights * factors[members]
        identities.append(Identity(series, tuple((own[order] / own[lead]).tolist()), is_exact))
        kept.remove(members[lead])

    while dependent := find_dependent(levels[:, kept]):
        column, parts = next(iter(dependent.items()))
        members = [kept[place] for place in (column, *parts)]
        set_aside(members, _weigh(_list_changes(levels[:, members])), True)

    if len(kept) < 2:
        return identities
    correlations = np.asarray(np.corrcoef(np.vstack([slow, _list_changes(levels)]).T))
    shares = _measure_unexplained(correlations, kept)
    suspected = [target for target, share in zip(kept, shares, strict=True) if share < _ROUNDED_SHARE]
    candidates = [_choose_members(correlations, target, kept) for target in suspected]
    for members in sorted(candidates, key=lambda members: _measure_unexplained(correlations, members)[0]):
        if members[0] not in kept:
            continue
        if not set(members) <= set(kept):
            members = _choose_members(correlations, members[0], kept)
        if len(members) > 1 and hardly_moves(levels[:, members], weights := _weigh(slow[:, members])):
            set_aside(members, weights, False)
    return identities


def find_lookalikes(levels: Floats) -> list[tuple[int, int]]:
    """The pairs of columns whose changes and levels are all but the same up to units, as under a currency peg."""
    if levels.shape[1] < 2:
        return []
    alike = [1 - np.corrcoef(values.T) ** 2 < _ALIKE_SHARE**2 for values in (np.diff(levels, axis=0), levels)]
    return [(first, second) for first, second in np.argwhere(np.triu(alike[0] & alike[1], 1)).tolist()]
