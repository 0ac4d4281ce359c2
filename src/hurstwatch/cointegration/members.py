"""Which few series make up the relation that a step has found, and which carry the trends."""

from collections.abc import Iterator

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.changes import Changes
from hurstwatch.cointegration.low_frequency import LowFrequency
from hurstwatch.cointegration.residual import find_vectors
from hurstwatch.cointegration.unit_root import convert_ratio

_PRICE, _PRICE_RISE = 0.25, 0.1
"""What a member must take off the log of the unexplained power, and its rise with the log of the panel's size."""

_NEEDED = 6.6
"""What a member must add to a likelihood ratio: the 1% point of χ² with one degree of freedom."""


def _sweep(inverses: Floats, index: int) -> Floats:
    """Drop one series from each inverse of a Gram matrix."""
    column = inverses[:, :, index]
    return np.asarray(inverses - column[:, :, None] * column[:, None, :] / column[:, index, None, None])


def _drop_partners(grams: Floats, members: list[int]) -> Iterator[tuple[float, list[int]]]:
    """Ever smaller sets, each with the log of what it leaves of the first member, against what is expected."""
    inverses: Floats = np.asarray(np.linalg.inv(grams[:, members][:, :, members]), dtype=float)
    places = list(range(1, len(members)))
    while places:
        yield float(np.log(inverses[1, 0, 0] / inverses[0, 0, 0])), [members[place] for place in (0, *places)]
        without = inverses[:, 0, 0, None] - inverses[:, 0, places] ** 2 / inverses[:, places, places]
        inverses = _sweep(inverses, places.pop(int(np.argmax(without[0] / without[1]))))


def choose_members(test: LowFrequency) -> list[int]:
    """The set that explains the target best for its size, among its pairs and those that backward elimination meets.

    A member has to pay for itself: the more series there are to choose from, the more one explains by luck.
    """
    grams, p = np.stack([test.observed, test.expected]), len(test.observed)
    price = _PRICE + _PRICE_RISE * np.log(p)
    others = [index for index in range(p) if index != test.target]
    starts = [[test.target, *others], *([test.target, other] for other in others)]
    candidates = [each for start in starts for each in _drop_partners(grams, start)]
    return min((left + price * len(members), members) for left, members in candidates)[1]


def prune_members(changes: Changes, members: list[int], trend: str) -> list[int]:
    """Backward elimination for the residual-based test: drop the series that its combination hardly needs."""
    levels = changes.cumulate(trend)

    def measure(sets: list[list[int]]) -> Floats:
        return convert_ratio(find_vectors(levels, np.array(sets))[1], len(changes.values), trend)

    while len(members) > 2:
        smaller = [[kept for kept in members if kept != dropped] for dropped in members]
        ratios = measure(smaller)
        if measure([members])[0] - ratios.max() > _NEEDED:
            break
        members = smaller[ratios.argmax()]
    return members


def find_clearest(gram: Floats, start: list[int]) -> list[int]:
    """As many series as in `start`, exchanged one at a time while that raises their low-frequency determinant."""
    kept = list(start)
    for _ in range(len(gram)):
        others = [index for index in range(len(gram)) if index not in kept]
        inverse, cross = np.linalg.inv(gram[np.ix_(kept, kept)]), gram[np.ix_(kept, others)]
        slopes = inverse @ cross
        gains = slopes**2 + np.outer(inverse.diagonal(), gram.diagonal()[others] - (cross * slopes).sum(axis=0))
        if gains.max() < 1.001:
            break
        out, into = divmod(int(gains.argmax()), len(others))
        kept[out] = others[into]
    return sorted(kept)
