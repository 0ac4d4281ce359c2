"""Simulated vintages in FRED-MD's format, whose truth is known.

The paper's 14 names label random walks, with two pairs tied together. One pair stays tied. From the break on, the
other drifts apart in each new month; no earlier month is rewritten. Four more series, which the built-in tests do not
take, share one walk: a family for the map to find. Each vintage adds a month, revises the last few and has a ragged
edge. One series is rebased, and one vintage has a slipped decimal that the next mends.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.base.months import add_months, count_months, list_months
from hurstwatch.datasets.fred_md import PAPER_SERIES

FIRST_MONTH = date(1959, 1, 1)
FIRST_VINTAGE = date(2021, 1, 1)
REBASING = date(2021, 9, 1)
BREAK = date(2021, 9, 1)
"""The first month in which the pair that breaks drifts apart. The vintage after it is the first to hold that month."""
TYPO_VINTAGE, TYPO_SERIES, TYPO_MONTH = date(2021, 5, 1), "GS10", date(2019, 6, 1)

FAMILY = ("HOUSTMW", "HOUSTNE", "HOUSTS", "HOUSTW")
SERIES = (*PAPER_SERIES, *FAMILY)

_LEVEL, _STEP = 8, 0.05
_DRIFT = 1.5
"""Steps a month, after the break. A long history outweighs a gentler drift for longer than the demo lasts."""


@dataclass(frozen=True)
class Tie:
    """`follower` is `weight` times `leader`, plus a gap that halves each month."""

    follower: str
    leader: str
    weight: float

    @property
    def formula(self) -> str:
        return f"{self.follower} − {self.weight:g} × {self.leader}"


LASTING, BREAKING = Tie("TB3MS", "FEDFUNDS", 0.9), Tie("BAA", "AAA", 1.1)


@dataclass(frozen=True)
class SimulatedVintage:
    """`modes` are the true Hurst exponents: the gaps of the ties are stationary, and the rest are random walks."""

    vintage: date
    modes: tuple[float, ...]
    content: bytes


def _halve_monthly(shocks: Floats) -> Floats:
    return np.convolve(shocks, 0.5 ** np.arange(1, 40))[: len(shocks)]


def _simulate_history(n_months: int, seed: int) -> Floats:
    shocks = _STEP * np.random.default_rng(seed).standard_normal((n_months, len(PAPER_SERIES)))
    history: Floats = _LEVEL + shocks.cumsum(axis=0)
    for tie in (LASTING, BREAKING):
        follower, leader = PAPER_SERIES.index(tie.follower), PAPER_SERIES.index(tie.leader)
        history[:, follower] = tie.weight * history[:, leader] + _halve_monthly(shocks[:, follower])
    months_adrift = np.maximum(np.arange(n_months) - count_months(FIRST_MONTH, BREAK) + 1, 0)
    history[:, PAPER_SERIES.index(BREAKING.follower)] += _DRIFT * _STEP * months_adrift
    common, *own = _STEP * np.random.default_rng([seed, 0, 1]).standard_normal((n_months, 1 + len(FAMILY))).T
    return np.column_stack([history, *(_LEVEL + common.cumsum() + _halve_monthly(each) for each in own)])


def simulate_vintages(count: int = 36, seed: int = 0, length: int | None = None) -> Iterator[SimulatedVintage]:
    """Consecutive vintages, each with its whole history or only its last `length` months."""
    p = len(SERIES)
    months = list_months(FIRST_MONTH, add_months(FIRST_VINTAGE, count))
    history = _simulate_history(len(months), seed)
    for step in range(count):
        vintage = add_months(FIRST_VINTAGE, step)
        stop = count_months(FIRST_MONTH, vintage)
        values = history[:stop].copy()
        values[-3:] += np.random.default_rng([seed, step + 1]).normal(scale=0.3 * _STEP, size=(3, p))
        if vintage == TYPO_VINTAGE:
            values[months.index(TYPO_MONTH), PAPER_SERIES.index(TYPO_SERIES)] *= 10
        values[-1, :2] = np.nan
        if vintage >= REBASING:
            values[:, len(PAPER_SERIES) - 1] *= 0.8
        rows = slice(max(stop - length, 0) if length else 0, stop)
        lines = [",".join(["sasdate", *SERIES]), "Transform:" + ",2" * p]
        lines += [
            f"{month.month}/1/{month.year}," + ",".join(f"{value:.6f}" for value in row).replace("nan", "")
            for month, row in zip(months[rows], values[rows].tolist(), strict=True)
        ]
        yield SimulatedVintage(vintage, (-0.5, 0.5), "\r\n".join([*lines, ""]).encode())
