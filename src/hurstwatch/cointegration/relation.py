"""A relation, whether it was found or stated, and all that is measured on its gap."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hurstwatch.base.arrays import Floats, Frozen
from hurstwatch.cointegration.formula import write_formula
from hurstwatch.cointegration.kinds import judge_kind
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.monitor import monitor_relation
from hurstwatch.cointegration.preparation import Prepared
from hurstwatch.cointegration.standing import Monitored, Standing
from hurstwatch.cointegration.words import Kind, describe_kind, grade, show_d


@dataclass(frozen=True, eq=False, repr=False)
class Relation(Frozen, Monitored):
    """A weighted sum of series, the gap, apart from the deterministic terms in `trend`.

    Attributes:
        weights: in the series' own units. In a relation that was found, the first is 1.
        weights_low, weights_high: their 90% intervals, given that these are the right series. Stated weights are
            their own bounds.
        hurst, series_hurst: `d` and `series_d`, less 1/2.
        p_value: of the test on these series alone. Unlike its step's, it does not allow for the search.
        is_firm: its tests pass at a fifth of the level, and its gap is stationary, or returns more than its series do.
        kind: the gap is "stationary", returns but is "slow", or is "wandering", only less than its series. None for a
            stated relation that is not seen to come back.
        trend: what the gap returns to: "n" zero, "c" a constant, "ct" a straight line.
        standing: how it stands at the last date. `gap`, `half_life`, `adjustment`, `state` and `since` come from it.
    """

    series: tuple[str, ...]
    weights: Floats
    weights_low: Floats
    weights_high: Floats
    hurst: float
    series_hurst: Floats
    p_value: float
    is_firm: bool
    kind: Kind | None
    trend: str
    standing: Standing

    def _get_standing(self) -> Standing:
        return self.standing

    @property
    def name(self) -> str:
        """The same for the same series, whatever their weights: it follows a relation from sample to sample."""
        return " ~ ".join(sorted(self.series))

    @property
    def formula(self) -> str:
        is_stated = np.array_equal(self.weights_low, self.weights_high)
        return write_formula(self.series, self.weights, 6 if is_stated else 3)

    @property
    def d(self) -> float:
        """The gap's memory parameter, by local Whittle. A random walk has 1, and white noise 0."""
        return round(self.hurst + 0.5, 10)

    @property
    def series_d(self) -> Floats:
        return np.round(self.series_hurst + 0.5, 10)

    @property
    def grade(self) -> str:
        return grade(self.kind, self.is_firm).capitalize() if self.kind else "No tie seen"

    def describe_gap(self) -> str:
        own = f"{describe_kind(self.kind, self.d)}, against {', '.join(map(show_d, self.series_d))} for its series"
        return own[0].upper() + own[1:] if self.kind else f"The gap has {own}"

    def describe_standing(self) -> list[str]:
        lines = self.standing.list_lines()
        if not np.array_equal(self.weights, self.standing.weights):
            lines.append(
                f"These use the dates that held, on which it is {write_formula(self.series, self.standing.weights)}."
            )
        return lines

    def to_dict(self) -> dict[str, Any]:
        """The relation in plain types, ready for JSON."""
        fields = vars(self) | {"d": self.d, "series_d": self.series_d}
        plain = {key: np.asarray(value).tolist() for key, value in fields.items() if key != "standing"}
        return {"name": self.name, "formula": self.formula} | plain | self.standing.to_dict()

    def __repr__(self) -> str:
        return f"<Relation {self.formula}>"


def measure_relation(
    sample: Prepared,
    members: list[int],
    names: Sequence[str],
    weights: Floats,
    margins: Floats,
    trend: str,
    p_value: float,
    deciding_p_value: float,
) -> Relation:
    """The relation with these weights on these columns of the sample, in the series' own units.

    Args:
        deciding_p_value: that of its step in the search. For a stated relation it is `p_value`.
    """
    settings, factors = sample.settings, sample.factors[members]
    levels = sample.thinned[:, members] / factors
    gap, seasons = levels @ weights, settings.seasons or 1
    columns = np.column_stack([gap, levels])
    exponents = estimate_exponents(columns / np.ptp(columns, axis=0), seasons)
    hurst, own = float(exponents[0]), exponents[1:]
    kind = judge_kind(gap, hurst + 0.5, trend == "ct", seasons) if deciding_p_value <= settings.level else None
    returns = kind == "stationary" or (kind == "slow" and hurst < own.min())
    is_firm = bool(returns and max(p_value, deciding_p_value) <= settings.firm_level)
    bounds = weights - margins, weights + margins
    standing = monitor_relation(
        sample.scaled[:, members] / factors,
        weights,
        trend,
        sample.seasons,
        is_estimated=bool(margins.any()),
        returns=kind in ("stationary", "slow"),
        names=names,
        timeline=sample.timeline,
    )
    return Relation(tuple(names), weights, *bounds, hurst, own, p_value, is_firm, kind, trend, standing)
