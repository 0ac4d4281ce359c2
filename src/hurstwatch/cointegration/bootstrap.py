"""The wild bootstrap's Rademacher signs, and p-values from its draws."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hurstwatch.base.arrays import Floats

Signs = NDArray[np.float32]


def draw_signs(n: int, draws: int, seed: int) -> Signs:
    """Draw × date. They are drawn date by date, so a longer sample keeps the signs of its earlier dates."""
    heads = np.random.default_rng(seed).random((n, draws), np.float32) < 0.5
    return np.where(heads, np.float32(-1), np.float32(1)).T


def split_signs(signs: Signs, p: int) -> list[Signs]:
    """Batches of draws whose p × p Gram matrices fit in memory."""
    size = int(np.clip(2**21 // p**2, 100, 1000))
    return [signs[first : first + size] for first in range(0, len(signs), size)]


def rank_scores(scores: Floats) -> Floats:
    """Each score's p-value: the share of all scores that reach it."""
    return np.asarray((len(scores) - np.searchsorted(np.sort(scores), scores)) / len(scores))


def join_tests(scores: Sequence[Floats], shares: Sequence[float]) -> tuple[float, int]:
    """The p-value of a union of rejections, and the first of the tests with the smallest p-value.

    Each test's scores are the data's and then the draws'. The statistic is the smallest of the tests' p-values, each
    over its share of the level. Its distribution comes from the draws, so looking more than once is paid for.
    """
    p_values = np.array([rank_scores(own) for own in scores])
    weighted = p_values / np.array(shares)[:, None]
    smallest = weighted.min(axis=0) + weighted.max(axis=0) / (10 * weighted.shape[1] ** 2)  # the other breaks ties
    return float((smallest <= smallest[0]).mean()), int(p_values[:, 0].argmin())
