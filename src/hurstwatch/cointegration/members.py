"""Which few series make up the relation that a step has found, and which carry the trends."""

from collections.abc import Iterator

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.step import Step

_MOST_ADDED = 5
"""Larger relations are found from the other end, by dropping series from the whole panel."""

_PRICE, _PRICE_RISE = 0.25, 0.1
"""What a member must take off the log of the unexplained power, and its rise with the log of the panel's size."""


def _sweep(matrices: Floats, index: int) -> Floats:
    """Partial one series out of each covariance matrix; or, which is the same sum, drop it from each inverse."""
    column = matrices[:, :, index]
    return np.asarray(matrices - column[:, :, None] * column[:, None, :] / column[:, index, None, None])


def _add_partners(grams: Floats, target: int) -> list[int]:
    """The target, and the series that explain it best, taken one by one."""
    members, others = [target], [index for index in range(grams.shape[1]) if index != target]
    while others and len(members) <= _MOST_ADDED:
        left = grams[:, target, target, None] - grams[:, target, others] ** 2 / grams[:, others, others]
        members.append(others.pop(int(np.argmin(left[0] / left[1]))))
        grams = _sweep(grams, members[-1])
    return members


def _drop_partners(grams: Floats, members: list[int]) -> Iterator[tuple[float, list[int]]]:
    """Ever smaller sets, each with the log of what it leaves of the first member, against what is expected."""
    inverses: Floats = np.asarray(np.linalg.inv(grams[:, members][:, :, members]), dtype=float)
    places = list(range(1, len(members)))
    while places:
        yield float(np.log(inverses[1, 0, 0] / inverses[0, 0, 0])), [members[place] for place in (0, *places)]
        without = inverses[:, 0, 0, None] - inverses[:, 0, places] ** 2 / inverses[:, places, places]
        inverses = _sweep(inverses, places.pop(int(np.argmax(without[0] / without[1]))))


def choose_members(step: Step) -> list[int]:
    """The set that explains most for its size, led by the series that is to get weight 1.

    A member has to pay for itself: the more series there are to choose from, the more one explains by luck.
    The leader is the member that the whole panel explains best, so that the rest still carry every trend clearly.
    """
    grams, p = np.stack([step.observed, step.expected]), len(step.observed)
    price = _PRICE + _PRICE_RISE * np.log(p)
    added = _add_partners(grams, step.suspect)
    everyone = [step.suspect, *(index for index in range(p) if index != step.suspect)]
    candidates = [each for start in (added[:2], added, everyone) for each in _drop_partners(grams, start)]
    _, members = min((left + price * len(members), members) for left, members in candidates)
    unexplained = 1 / np.linalg.inv(step.observed).diagonal()
    return sorted(members, key=lambda index: unexplained[index])


def find_clearest(gram: Floats, start: list[int]) -> list[int]:
    """As many series as in `start`, exchanged one at a time while that raises their slow waves' determinant."""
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
