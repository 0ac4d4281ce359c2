"""The Monte Carlo study of the map of pairs: its designs, and one run of one design."""

import hashlib
from dataclasses import astuple, dataclass, replace
from functools import partial

import numpy as np
from numpy.random import Generator

from hurstwatch.base.arrays import Floats, one_blas_thread
from hurstwatch.base.errors import EstimationError
from hurstwatch.cointegration.changes import remove_seasons
from hurstwatch.cointegration.mapping import MapSettings, map_pairs
from hurstwatch.cointegration.pair_map import MAP_VERSION
from hurstwatch.cointegration.scan import compute_q_values
from hurstwatch.cointegration.settings import check_shape
from hurstwatch.datasets.table import Table
from hurstwatch.simulation.cointegration_designs import Score, cut_last_values
from hurstwatch.simulation.scenarios import UNTIED, autoregress, integrate
from hurstwatch.studies.study import PanelRules

FDR, PLANTED, REAL = 0.1, 10, "rotated"

ERRORS = {
    "ar0.85": partial(autoregress, roots=0.85),
    "d0.5": partial(integrate, memory=0.5),
    "ar0.6": partial(autoregress, roots=0.6),
}

Found = set[tuple[int, int]]


@dataclass(frozen=True)
class PairDesign:
    """One cell of the study.

    Attributes:
        name: of the untied series.
        error: of the ten planted pairs. None plants none.
        file_hash: the stored vintage whose series a rotated design takes.
    """

    name: str
    n: int
    error: str | None = None
    p: int = 90
    file_hash: str | None = None
    runs: int = 40

    def __post_init__(self) -> None:
        check_shape(self.n, 2)
        if self.p < 2 * self.true_pairs:
            raise EstimationError(f"It needs {2 * self.true_pairs} series.")

    @property
    def title(self) -> str:
        return f"{self.name}+{self.error}" if self.error else self.name

    @property
    def label(self) -> str:
        return f"the map of {self.title} with {self.p} series"

    @property
    def is_real(self) -> bool:
        return self.name == REAL

    @property
    def description(self) -> str:
        untied = "the vintage's series, rolled apart in time" if self.is_real else UNTIED[self.name].description
        return f"{untied}; {PLANTED} pairs with errors {self.error}" if self.error else untied

    @property
    def true_pairs(self) -> int:
        return PLANTED if self.error else 0

    def identify(self, seed: int) -> str:
        """A key that changes with anything that changes a run's outcome."""
        return hashlib.sha256(repr((astuple(replace(self, runs=0)), seed, MAP_VERSION)).encode()).hexdigest()[:16]

    def cut_real_series(self, table: Table) -> Floats:
        """The series that a rotated design chooses from."""
        names = tuple(name for name in table.names if name not in table.dataset.spreads)
        return cut_last_values(table, PanelRules(names, "auto"), self.n, self.p)


def _list_designs(*cases: tuple[int, str | None]) -> list[PairDesign]:
    """FRED-MD's housing permits have under 800 months, so its rotation is a little shorter."""
    return [
        PairDesign(name, min(n, 780) if name == REAL else n, error) for n, error in cases for name in (*UNTIED, REAL)
    ]


FAMILIES = {
    "map-untied": _list_designs((800, None), (240, None)),
    "map-planted": _list_designs((800, "ar0.85"), (800, "d0.5"), (240, "ar0.6")),
}


def roll_apart(real: Floats, rng: Generator, n: int, p: int) -> Floats:
    """Choose real series, and roll their changes by evenly spaced amounts. A like amount would keep a tie."""
    changes = np.diff(real, axis=0)[-n:, rng.choice(real.shape[1], p, replace=False)]
    return np.column_stack([np.roll(own, place * n // p) for place, own in enumerate(changes.T)]).cumsum(axis=0)


def plant_pairs(levels: Floats, error: str, rng: Generator) -> tuple[Floats, Found]:
    """Replace ten series by a multiple of a partner plus an error, with shocks as large as the partner's changes."""
    partners, tied = rng.choice(levels.shape[1], (2, PLANTED), replace=False)
    sizes = remove_seasons(np.diff(levels[:, partners], axis=0), np.ones(len(levels) - 1), 12).std(axis=0)
    errors = sizes * ERRORS[error](rng.standard_normal((len(levels), PLANTED)))
    planted = levels.copy()
    planted[:, tied] = rng.uniform(0.7, 1.5, PLANTED) * levels[:, partners] + errors
    return planted, {(min(pair), max(pair)) for pair in zip(partners.tolist(), tied.tolist(), strict=True)}


def simulate_design(design: PairDesign, seed: int, replicate: int, real: Floats | None = None) -> tuple[Floats, Found]:
    """A panel, and the columns of its tied pairs. Each replicate has a random stream of its own."""
    rng = np.random.default_rng([seed, replicate, design.n, design.p, *design.title.encode()])
    if real is None:
        levels = UNTIED[design.name].simulate(rng, design.n, design.p).levels
    else:
        levels = roll_apart(real, rng, design.n, design.p)
    return plant_pairs(levels, design.error, rng) if design.error else (levels, set())


def find_own(levels: Floats) -> Found:
    found = map_pairs(levels, [f"{column:04}" for column in range(levels.shape[1])], MapSettings(FDR))
    return {(int(pair.series_1), int(pair.series_2)) for pair in found.pairs}


def find_rivals(levels: Floats) -> Found:
    """Engle-Granger on every pair, with Benjamini and Hochberg's correction."""
    from hurstwatch.cointegration.pairs import compute_pair_p_values  # statsmodels is slow to import

    p_values = compute_pair_p_values(levels)
    q_values = compute_q_values(np.array(list(p_values.values())))
    return {pair for pair, q_value in zip(p_values, q_values, strict=True) if q_value <= FDR}


def run_pair_design(design: PairDesign, seed: int, replicate: int, real: Floats | None = None) -> list[Score]:
    """Simulate one panel, and score the map and its rival on it."""
    with one_blas_thread():
        levels, tied = simulate_design(design, seed, replicate, real)
        findings = {"hurstwatch": find_own(levels), "engle-granger": find_rivals(levels)}
    return [{"method": key, "n_reported": len(found), "n_true": len(found & tied)} for key, found in findings.items()]
