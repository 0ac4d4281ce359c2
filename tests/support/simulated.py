"""The tests' vintages, in FRED-MD's format, whose Hurst distribution is known.

The paper's 14 names label mixed fBms. Each vintage adds a month, revises the last few and has a ragged edge.
One series is rebased. At the break all series are redefined, history included, and one mode becomes two.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from hurstwatch.base.months import add_months, count_months, list_months
from hurstwatch.datasets.fred_md import PAPER_SERIES
from hurstwatch.wrmsm import simulate_panel

FIRST_MONTH = date(1959, 1, 1)
FIRST_VINTAGE = date(2021, 1, 1)
REBASING = date(2021, 9, 1)
BREAK = date(2022, 7, 1)
MODES_BEFORE, MODES_AFTER = (0.5,), (0.3, 0.7)


@dataclass(frozen=True)
class SimulatedVintage:
    vintage: date
    modes: tuple[float, ...]
    content: bytes


def simulate_vintages(count: int = 36, seed: int = 0, length: int | None = None) -> Iterator[SimulatedVintage]:
    """Consecutive vintages, each with its whole history or only its last `length` months."""
    p = len(PAPER_SERIES)
    months = list_months(FIRST_MONTH, add_months(FIRST_VINTAGE, count))
    histories = {  # one seed for both, so that the redefined series still resemble the old
        modes: 1000 + simulate_panel(len(months), np.repeat(modes, p // len(modes)), seed=seed)
        for modes in (MODES_BEFORE, MODES_AFTER)
    }
    for step in range(count):
        vintage = add_months(FIRST_VINTAGE, step)
        modes = MODES_BEFORE if vintage < BREAK else MODES_AFTER
        stop = count_months(FIRST_MONTH, vintage)
        rows = slice(stop - length if length else 0, stop)
        values = histories[modes][rows].copy()
        values[-3:] += np.random.default_rng([seed, step]).normal(scale=0.3, size=(3, p))
        values[-1, :2] = np.nan
        if vintage >= REBASING:
            values[:, -1] *= 0.8
        lines = [",".join(["sasdate", *PAPER_SERIES]), "Transform:" + ",2" * p]
        lines += [
            f"{month.month}/1/{month.year}," + ",".join(f"{value:.6f}" for value in row).replace("nan", "")
            for month, row in zip(months[rows], values.tolist(), strict=True)
        ]
        yield SimulatedVintage(vintage, modes, "\r\n".join([*lines, ""]).encode())
