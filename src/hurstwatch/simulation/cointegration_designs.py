"""The Monte Carlo study of the test of cointegration: its designs, and one run of one design."""

import hashlib
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np

from hurstwatch.base.arrays import Floats, one_blas_thread
from hurstwatch.base.errors import EstimationError
from hurstwatch.cointegration.check import check_weights
from hurstwatch.cointegration.relations import find_relations
from hurstwatch.cointegration.search import METHOD_VERSION
from hurstwatch.cointegration.settings import Settings, check_shape
from hurstwatch.datasets.table import Table
from hurstwatch.simulation.scenarios import TIED, UNTIED, Sample, rotate
from hurstwatch.studies.panel import cut_panel
from hurstwatch.studies.study import PanelRules

LEVEL = 0.05
METHODS = ("hurstwatch", "johansen", "engle-granger")

_SCENARIOS = UNTIED | TIED
ROTATED = {
    "rotated-paper": "the paper's series, each one's changes rolled in time",
    "rotated-paper-logs": "the paper's series in logs, each one's changes rolled in time",
    "rotated": "any of the vintage's series, each one's changes rolled in time",
    "rotated-logs": "any of the vintage's positive series in logs, each one's changes rolled in time",
    "rotated-quarterly-logs": "any of the vintage's positive series in logs, at every third date, rolled in time",
}

Score = dict[str, Any]


@dataclass(frozen=True)
class CointegrationDesign:
    """One cell of the study.

    Attributes:
        file_hash: the stored vintage whose series a rotated design takes.
        is_stated: test the true weights, or the first series less the second, and do not search.
    """

    name: str
    p: int
    n: int = 800
    file_hash: str | None = None
    runs: int = 400
    is_stated: bool = False

    def __post_init__(self) -> None:
        check_shape(self.n, self.p)
        if self.name in TIED and self.p < (fewest := sum(TIED[self.name].sizes or ())):
            raise EstimationError(f"It needs {fewest} series.")

    @property
    def title(self) -> str:
        return f"stated-{self.name}" if self.is_stated else self.name

    @property
    def label(self) -> str:
        return f"{self.title} with {self.p} series"

    @property
    def is_real(self) -> bool:
        return self.name in ROTATED

    @property
    def description(self) -> str:
        return ROTATED.get(self.name) or _SCENARIOS[self.name].description

    @property
    def true_relations(self) -> int:
        sizes = TIED[self.name].sizes if self.name in TIED else ()
        return self.p // 2 if sizes is None else len(sizes)

    def identify(self, seed: int) -> str:
        """A key that changes with anything that changes a run's outcome."""
        return hashlib.sha256(repr((astuple(replace(self, runs=0)), seed, METHOD_VERSION)).encode()).hexdigest()[:16]

    def cut_real_series(self, table: Table) -> Floats:
        """The series that a rotated design chooses from."""
        others = tuple(name for name in table.names if name not in table.dataset.spreads)
        names = table.dataset.usual if "paper" in self.name else others
        rules = PanelRules(names, "logs" if self.name.endswith("logs") else "levels")
        return cut_last_values(table, rules, self.n, self.p, 3 if "quarterly" in self.name else 1)


_SHORT = (60, 120, 240)
_LONG_TIES = ("pair-ar0.95", "pair-ar0.9", "pair-d0.6", "three-pairs", "triple", "half-d0.4", "half-ar0.8")
_PAIRS = [
    (f"{kind}-ar{root}", n)
    for root, n in ((0.5, 60), (0.7, 100), (0.85, 200), (0.95, 800))
    for kind in ("pair", "correlated")
]

FAMILIES: dict[str, list[CointegrationDesign]] = {
    "no-cointegration": [CointegrationDesign(name, p) for name in UNTIED for p in (4, 12, 25)],
    "rotated": [
        CointegrationDesign(name, p)
        for name in ROTATED
        for p in (4, 12, 25)
        if "quarterly" not in name and (p < 14 or "paper" not in name)
    ],
    "cointegration": [
        CointegrationDesign(name, p) for name in _LONG_TIES for p in (4, 12) if (name, p) != ("three-pairs", 4)
    ],
    "short": [CointegrationDesign(name, p, n) for name in (*UNTIED, *ROTATED) for n in _SHORT for p in (2, 4)],
    "pairs": [
        *(CointegrationDesign(name, p, n) for name, n in _PAIRS for p in (2, 4)),
        *(CointegrationDesign(name, 4, 120) for name in ("pair-ar0.7", "pair-d0.6", "triple")),
    ],
    "stated": [
        *(CointegrationDesign(name, 2, n, is_stated=True) for name in (*UNTIED, "rotated") for n in (*_SHORT, 800)),
        *(CointegrationDesign(name, 2, n, is_stated=True) for name, n in _PAIRS),
    ],
}


def cut_last_values(table: Table, rules: PanelRules, n: int, fewest: int, step: int = 1) -> Floats:
    """The last n + 1 values, at every `step` dates, of the series that have so many.

    Raises:
        EstimationError: the vintage has too few of them.
    """
    panels = [cut_panel(table, replace(rules, series=(name,))) for name in rules.series]
    rows = n * step
    long = [panel.values[-rows - 1 :: step, 0] for panel in panels if len(panel.values) > rows]
    if len(long) < fewest:
        raise EstimationError(f"The vintage has only {len(long)} such series with over {rows} rows: see --n.")
    return np.column_stack(long)


def _has_right_names(named: list[list[int]], sample: Sample) -> bool | None:
    return set(map(frozenset, named)) == set(map(frozenset, sample.relations)) if sample.relations else None


def _score_own(sample: Sample, seed: int) -> Score:
    """The intervals are scored for each relation that was named rightly."""
    found = find_relations(
        sample.levels, [str(i) for i in range(sample.levels.shape[1])], Settings(seed=seed, level=LEVEL)
    )
    named = [[int(name) for name in relation.series] for relation in found.relations]
    truths = {frozenset(weights): weights for weights in sample.relations}
    covered = []
    for members, relation in zip(named, found.relations, strict=True):
        if truth := truths.get(frozenset(members)):
            weights = np.array([truth[member] for member in members]) / truth[members[0]]
            covered += ((relation.weights_low <= weights) & (weights <= relation.weights_high))[1:].tolist()
    return {
        "method": "hurstwatch",
        "n_relations": found.n_relations,
        "p_value": found.p_value,
        "right_names": _has_right_names(named, sample),
        "n_weights": len(covered),
        "n_covered": sum(covered),
    }


def _score_stated(sample: Sample, seed: int) -> list[Score]:
    """True weights count as covered unless they are rejected at 10%. The rival is the ADF test of the gap."""
    from hurstwatch.cointegration.stationarity import screen_series  # statsmodels is slow to import

    stated = sample.relations[0] if sample.relations else {0: 1.0, 1: -1.0}
    levels, weights = sample.levels[:, list(stated)], np.array(list(stated.values()))
    found = check_weights(levels, [str(column) for column in stated], weights, Settings(seed=seed, level=LEVEL))
    p_values = {"hurstwatch": found.p_value, "engle-granger": screen_series(levels @ weights).adf_p_value or 0.0}
    scores: list[Score] = [{"method": key, "n_relations": int(p <= LEVEL), "p_value": p} for key, p in p_values.items()]
    if sample.relations and found.weights_p_value is not None:
        scores[0] |= {"n_weights": 1, "n_covered": int(found.weights_p_value > 0.1)}
    return scores


def _score_rivals(sample: Sample) -> list[Score]:
    """Engle-Granger counts the independent pairs that pass Holm's correction. Johansen stops at 12 series."""
    from hurstwatch.cointegration.classical import run_johansen  # statsmodels is slow to import
    from hurstwatch.cointegration.pairs import compute_pair_p_values

    p_values = compute_pair_p_values(sample.levels)
    ranked = sorted(p_values, key=p_values.__getitem__)
    # Not statsmodels' multipletests: it collects all garbage at each call, which costs more than the tests.
    corrected = np.maximum.accumulate([min(p_values[pair] * (len(ranked) - i), 1) for i, pair in enumerate(ranked)])
    named = [list(pair) for pair in ranked[: (corrected <= LEVEL).sum()]]
    units = np.eye(sample.levels.shape[1])
    count = int(np.linalg.matrix_rank([units[first] - units[second] for first, second in named])) if named else 0
    pairs = {"n_relations": count, "p_value": float(corrected[0]), "right_names": _has_right_names(named, sample)}
    scores: list[Score] = [{"method": "engle-granger"} | pairs]
    if johansen := run_johansen(sample.levels):
        scores.append({"method": "johansen", "n_relations": johansen.rank})
    return scores


def run_cointegration_design(
    design: CointegrationDesign, seed: int, replicate: int, real: Floats | None = None
) -> list[Score]:
    """Simulate one panel and score the three tests on it. Each replicate has a random stream of its own.

    Args:
        real: for a rotated design, what its `cut_real_series` gives.
    """
    rng = np.random.default_rng([seed, replicate, design.n, design.p, *design.name.encode()])
    with one_blas_thread():
        if real is None:
            sample = _SCENARIOS[design.name].simulate(rng, design.n, design.p)
        else:
            sample = rotate(real, rng, design.n, design.p)
        seed = int(rng.integers(2**32))
        return _score_stated(sample, seed) if design.is_stated else [_score_own(sample, seed), *_score_rivals(sample)]
