"""Johansen's rank tests with wild-bootstrap p-values, and β and α: the classical answer beside ours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hurstwatch.base.arrays import Floats, one_blas_thread
from hurstwatch.base.display import Displayed, Exhibit
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.settings import is_whole, require
from hurstwatch.cointegration import vecm
from hurstwatch.cointegration.formula import show_number, write_formula
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.cointegration.settings import Settings


class Case(NamedTuple):
    """The deterministic terms: how many of (constant, trend) are unrestricted, and whether the next is in β."""

    n_free: int
    has_restricted: bool
    meaning: str


CASES = {
    "none": Case(0, False, "no constant and no drift"),
    "restricted-constant": Case(0, True, "a constant in the relations, and no drift"),
    "constant": Case(1, False, "series that drift, and relations that do not"),
    "restricted-trend": Case(1, True, "series that drift, and a trend in the relations"),
    "trend": Case(2, False, "series with quadratic trends"),
}
"""In Johansen's order: cases 1 to 5."""

_DRIFT_T = 2.5
_SPARE_ROWS = 5
_WIDE = 25
_COLUMNS = "rank_at_most eigenvalue trace critical_value p_value max_eigenvalue max_critical_value max_p_value"
_DIGITS = (0, 3, 2, 2, 3, 2, 2, 3)


@dataclass(frozen=True, eq=False, repr=False)
class Johansen(Displayed):
    """Johansen's tests and estimates: see `summary()`.

    Attributes:
        steps: a row for each rank, with the trace and the maximum-eigenvalue statistic, and each one's bootstrap
            critical value and p-value. Those are NaN where no draws were made.
        rank: the first that the trace test does not reject. `max_eigenvalue_rank` is the other test's.
        beta: series and restricted term × relation. Its first rows are the identity matrix.
        alpha: series × relation, the loadings.
        notes: what was left out or could not be done, and what this test assumes where ours disagrees.
    """

    series: tuple[str, ...]
    n_observations: int
    case: str
    lagged_differences: int
    seasons: int
    draws: int
    level: float
    steps: pd.DataFrame
    rank: int
    max_eigenvalue_rank: int
    beta: pd.DataFrame
    alpha: pd.DataFrame
    notes: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        return self.steps.copy()

    def to_dict(self) -> dict[str, Any]:
        """The result in plain types, ready for JSON."""
        steps = self.steps.astype(object).where(self.steps.notna(), None).to_dict("records")
        vectors = {name: list(getattr(self, name).to_dict().values()) for name in ("beta", "alpha")}
        return vars(self) | vectors | {"series": list(self.series), "steps": steps, "notes": list(self.notes)}

    def _describe_model(self) -> str:
        dummies = f"dummies for {self.seasons} seasons" if self.seasons > 1 else "no seasonal dummies"
        return (
            f"Case {self.case} ({CASES[self.case].meaning}); lagged differences: {self.lagged_differences}, a "
            f"VAR({self.lagged_differences + 1}); {dummies}; {self.draws} wild-bootstrap draws."
        )

    def _describe_rank(self) -> str:
        return (
            f"Johansen: rank {self.rank} by the trace test, and {self.max_eigenvalue_rank} by the maximum eigenvalue, "
            f"at the {self.level * 100:g}% level."
        )

    def summary(self) -> str:
        """The tests, β and α as text."""
        table = self._tabulate()
        lines = [table.title, self._describe_model(), ""]
        lines.append(pd.DataFrame(list(table.rows), columns=list(table.header)).to_string(index=False))
        for vectors in (self.beta.add_prefix("β"), self.alpha.add_prefix("α")) if self.beta.size else ():
            lines += ["", vectors.to_string(float_format=lambda value: show_number(value, 4))]
        return "\n".join([*lines, *[""] * bool(self.notes), *self.notes])

    def _tabulate(self) -> Exhibit:
        header = ["Rank ≤", "Eigenvalue", "Trace", "Critical", "p", "λ-max", "Critical", "p"]
        rows = [
            ["" if np.isnan(value) else f"{value:.{digits}f}" for value, digits in zip(row, _DIGITS, strict=True)]
            for row in self.steps.to_numpy()
        ]
        vectors = [
            f"Relation {number}: {write_formula(self.beta.index, self.beta[number], 4)}. Loadings: "
            + ", ".join(f"{name} {show_number(loading)}" for name, loading in self.alpha[number].items())
            + "."
            for number in self.beta
        ]
        return Exhibit(self._describe_rank(), header, rows, [self._describe_model(), *vectors, *self.notes])

    def __repr__(self) -> str:
        return f"<Johansen: rank {self.rank}; case {self.case}>"


def _choose_case(levels: Floats, trend: str) -> str:
    """The case that matches a relation's trend. Beside a constant it allows for drift, if a series plainly has one."""
    if trend != "c":
        return "none" if trend == "n" else "restricted-trend"
    changes = np.diff(levels / np.ptp(levels, axis=0), axis=0)
    drifts = np.abs(changes.mean(axis=0)) * np.sqrt(len(changes)) > _DRIFT_T * changes.std(axis=0)
    return "constant" if drifts.any() else "restricted-constant"


def _name_case(case: str | int) -> str:
    numbered = {str(number): name for number, name in enumerate(CASES, 1)}
    name = numbered.get(str(case), str(case).lower().replace("_", "-").replace(" ", "-"))
    require("case", case, name in CASES, f"1 to 5, or one of {', '.join(CASES)}")
    return name


def _build_model(levels: Floats, case: Case, lags: int | None, seasons: int) -> vecm.Model:
    n, p = levels.shape
    most = (n - 2 * p - case.n_free - case.has_restricted - seasons - _SPARE_ROWS) // (p + 1)
    if most < 0:
        raise EstimationError(f"{n} observations are too few for Johansen's test on {p} series. Use fewer series.")
    lags = min(vecm.choose_lags(levels, seasons), most) if lags is None else lags
    require("lags", lags, is_whole(lags, 0) and lags <= most, f"from 0 to {most}, with {p} series and {n} observations")
    powers = np.vander(np.arange(lags + 1, n) / n, case.n_free + case.has_restricted, increasing=True)
    free = np.hstack([powers[:, : case.n_free], vecm.list_dummies(len(powers), seasons)])
    return vecm.Model(int(lags), powers[:, case.n_free :], free)


def _test_ranks(
    model: vecm.Model, levels: Floats, vectors: Floats, statistics: Floats, settings: Settings
) -> tuple[Floats, Floats]:
    """Critical values and p-values: test × rank. In a wide panel the draws stop once both tests have decided."""
    draws, seed, level = settings.draws, settings.seed, settings.level
    critical, p_values = np.full((2, *statistics.shape), np.nan)
    for rank in range(levels.shape[1]):
        if levels.shape[1] > _WIDE and (p_values > level).any(axis=1).all():
            break
        if (drawn := vecm.draw_statistics(model, levels, vectors[:, :rank], draws, seed)) is not None:
            critical[:, rank] = np.sort(drawn)[:, -max(int(level * (draws + 1) + 1e-9), 1)]
            p_values[:, rank] = (1 + (drawn >= statistics[:, [rank]]).sum(axis=1)) / (draws + 1)
    return critical, p_values


def _estimate(model: vecm.Model, scaled: Floats, vectors: Floats, units: Floats, origin: Floats) -> list[Floats]:
    """β and α in the series' own units, from vectors for (levels − origin) / units."""
    p, rank = len(units), vectors.shape[1]
    beta = vectors @ np.linalg.inv(vectors[:rank])
    beta[:rank] = np.eye(rank)
    alpha = vecm.regress(model, scaled, beta)[0] * units[:, None] / units[:rank]
    beta = beta * units[:rank] / np.append(units, 1)[: len(beta), None]
    if len(beta) > p:
        is_constant = np.ptp(model.restricted) == 0
        beta[p] = beta[p] - origin @ beta[:p] if is_constant else beta[p] / len(scaled)
    return [beta, alpha]


def fit_johansen(
    levels: Floats, names: Sequence[str], settings: Settings, case: str | int, lags: int | None, rank: int | None = None
) -> Johansen:
    """Test every rank, and estimate β and α at the trace test's rank, or at `rank`."""
    (n, p), case, seasons, level = levels.shape, _name_case(case), settings.seasons or 1, settings.level
    require("rank", rank, rank is None or (is_whole(rank, 0) and rank <= p), f"a whole number from 0 to {p}")
    origin = levels.mean(axis=0) * (case != "none")
    units = np.abs(levels - origin).max(axis=0)
    scaled = (levels - origin) / units
    try:
        with one_blas_thread(), np.errstate(divide="raise", invalid="raise"):
            model = _build_model(scaled, CASES[case], lags, seasons)
            eigenvalues, vectors = vecm.solve(model, scaled)
            statistics = vecm.compute_statistics(eigenvalues, len(model.restricted))
            critical, p_values = _test_ranks(model, scaled, vectors, statistics, settings)
            ranks = [int(np.append(own <= level, False).argmin()) for own in p_values]
            beta, alpha = _estimate(model, scaled, vectors[:, : ranks[0] if rank is None else rank], units, origin)
    except (np.linalg.LinAlgError, FloatingPointError) as error:
        raise EstimationError(
            "Johansen's regressions are singular: a series follows exactly from the calendar, its own past or the "
            "other series. Leave it out, or use fewer lags."
        ) from error
    tests = [column for test in zip(statistics, critical, p_values, strict=True) for column in test]
    steps = pd.DataFrame(dict(zip(_COLUMNS.split(), [np.arange(p), eigenvalues, *tests], strict=True)))
    terms = [*names, "(trend)" if CASES[case].n_free else "(constant)"][: len(beta)]
    relations = range(1, beta.shape[1] + 1)
    notes = [
        f"The model with rank {stop} is explosive, and gives no p-value: the rank may be higher. Try logs or more lags."
        for stop in sorted(set(ranks))
        if stop < p and np.isnan(p_values[0, stop])
    ]
    used = (case, model.lags, int(seasons), int(settings.draws), float(level))
    frames = pd.DataFrame(beta, terms, relations), pd.DataFrame(alpha, list(names), relations)
    return Johansen(tuple(names), n, *used, steps, ranks[0], ranks[1], *frames, tuple(notes))


def _explain_disagreement(johansen: Johansen, found: Cointegration) -> str:
    ours = f"Our test finds {found.n_relations} relation{'s' * (found.n_relations != 1)}."
    if johansen.rank < found.n_relations:
        return (
            f"{ours} Johansen's assumes that a VAR({johansen.lagged_differences + 1}) holds all the gaps' memory, and "
            "weighs all series at once, so it can miss a slow tie, or one pair among many series."
        )
    counted = f" It also counts each stationary series: {', '.join(found.stationary)}." * bool(found.stationary)
    return (
        f"{ours} Johansen's assumes that every series has d = 1, short memory and no break in its trend. If so it "
        f"sees more; if not, it finds relations that are not there.{counted}"
    )


def compare_johansen(
    found: Cointegration,
    levels: Floats,
    case: str | int | None = None,
    lags: int | None = None,
    seasons: int | None = None,
    rank: int | None = None,
) -> Johansen:
    """Johansen's test on the levels behind a verdict: less the series set aside, and by default with its settings."""
    set_aside = [identity.set_aside for identity in found.identities]
    names = [name for name in found.series if name not in set_aside]
    levels = levels[:, [found.series.index(name) for name in names]]
    settings = Settings(found.draws, found.seed, found.level, seasons=found.seasons if seasons is None else seasons)
    case = _choose_case(levels, found.trend) if case is None else case
    johansen = fit_johansen(levels, names, settings, case, lags, rank)
    notes = [f"Left out, as part of an identity: {', '.join(set_aside)}."] * bool(set_aside)
    if not found.n_relations - found.n_loose <= johansen.rank <= found.n_relations:
        notes.append(_explain_disagreement(johansen, found))
    return replace(johansen, notes=(*johansen.notes, *notes))
