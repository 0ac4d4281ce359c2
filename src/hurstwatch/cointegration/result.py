"""What the test of cointegration returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstwatch.base.arrays import Floats, Frozen

FIRM_SHARE = 0.2
"""A firm relation passes at this share of the level: at 1%, when the level is 5%."""

STATIONARY_BELOW = 0.0
"""A series whose own exponent is lower is stationary by itself, and takes no part in the test."""

_AMPLE_ROWS, _AMPLE_ROWS_PER_SERIES = 400, 25
_COLUMNS = "relation formula series weight weight_low weight_high series_hurst hurst step_p_value p_value is_firm"


def _show(weight: float) -> str:
    return f"{weight:.3g}".replace("-", "−")


@dataclass(frozen=True, eq=False, repr=False)
class Relation(Frozen):
    """A combination that is less persistent than the series in it, apart from a constant and a linear trend.

    Attributes:
        weights: in the series' own units. The first is 1.
        weights_low, weights_high: their 90% intervals, given that these are the right series.
        hurst: the combination's exponent. A random walk has 0.5, and below 0 it is stationary.
        series_hurst: the exponents of its series.
        p_value: of the test on these series alone. Unlike its step's, it does not allow for the search.
        is_firm: its step and its own test both pass at a fifth of the level, and `hurst` is below every series'.
    """

    series: tuple[str, ...]
    weights: Floats
    weights_low: Floats
    weights_high: Floats
    hurst: float
    series_hurst: Floats
    p_value: float
    is_firm: bool

    @property
    def name(self) -> str:
        """The same for the same series, whatever their weights: it follows a relation from sample to sample."""
        return " ~ ".join(sorted(self.series))

    @property
    def formula(self) -> str:
        terms = [
            f"{'−' if weight < 0 else '+'} {_show(abs(weight))} × {name}"
            for name, weight in zip(self.series[1:], self.weights[1:], strict=True)
        ]
        return " ".join([self.series[0], *terms])

    def to_dict(self) -> dict[str, Any]:
        """The relation in plain types, ready for JSON."""
        fields = {key: np.asarray(value).tolist() for key, value in vars(self).items()}
        return {"name": self.name, "formula": self.formula} | fields

    def __repr__(self) -> str:
        return f"<Relation {self.formula}>"


@dataclass(frozen=True, eq=False, repr=False)
class Cointegration(Frozen):
    """Whether, in how many ways, and which series are cointegrated.

    Attributes:
        step_p_values: for no relation, for at most one, and so on, up to the first that is not rejected.
        relations: one for each step that rejects, in that order.
        exponents: each series' own Hurst exponent, in the order of `series`.
        warnings: doubts about the input.
    """

    series: tuple[str, ...]
    n_observations: int
    draws: int
    seed: int
    level: float
    step_p_values: tuple[float, ...]
    relations: tuple[Relation, ...]
    exponents: Floats
    warnings: tuple[str, ...]

    @property
    def p_value(self) -> float:
        """For no cointegration: no combination is less persistent than the series in it."""
        return self.step_p_values[0]

    @property
    def n_relations(self) -> int:
        return len(self.relations)

    @property
    def stationary(self) -> tuple[str, ...]:
        """The series that are stationary by themselves. With fewer than two others, `p_value` is 1."""
        return tuple(name for name, hurst in zip(self.series, self.exponents, strict=True) if hurst < STATIONARY_BELOW)

    @property
    def is_short(self) -> bool:
        """Whether the sample is so short, for its number of series, that real relations are often missed."""
        return self.n_observations < max(_AMPLE_ROWS, _AMPLE_ROWS_PER_SERIES * len(self.series))

    def to_frame(self) -> pd.DataFrame:
        """A row for each series of each relation."""
        rows = [
            (r.name, r.formula, *member, r.hurst, step_p_value, r.p_value, r.is_firm)
            for r, step_p_value in zip(self.relations, self.step_p_values, strict=False)
            for member in zip(r.series, r.weights, r.weights_low, r.weights_high, r.series_hurst, strict=True)
        ]
        return pd.DataFrame(rows, columns=_COLUMNS.split())

    def to_dict(self) -> dict[str, Any]:
        """The result in plain types, ready for JSON."""
        return {
            "series": list(self.series),
            "n_observations": self.n_observations,
            "draws": int(self.draws),
            "seed": int(self.seed),
            "level": float(self.level),
            "p_value": self.p_value,
            "n_relations": self.n_relations,
            "step_p_values": list(self.step_p_values),
            "relations": [relation.to_dict() for relation in self.relations],
            "exponents": dict(zip(self.series, self.exponents.tolist(), strict=True)),
            "stationary": list(self.stationary),
            "is_short": self.is_short,
            "warnings": list(self.warnings),
        }

    def summary(self) -> str:
        """The finding in a few lines of text."""
        count = self.n_relations
        verdict = f"Cointegrated: {count} relation{'s' * (count > 1)}" if count else "No cointegration found"
        lines = [
            f"{len(self.series)} series, {self.n_observations} observations",
            f"{verdict} at the {self.level * 100:g}% level (p = {self.p_value:.3g} from {self.draws} draws).",
        ]
        for number, relation in enumerate(self.relations, 1):
            lines += ["", *self._describe_relation(number, relation)]
        if 0 < count < len(self.step_p_values):
            lines += ["", f"No further relation: p = {self.step_p_values[-1]:.3g}."]
        if self.is_short and count < len(self.step_p_values):
            lines.append(f"The sample is short for this test: finding nothing{' more' * (count > 0)} is weak evidence.")
        if self.stationary:
            lines.append(f"Stationary by themselves, and so in no relation: {', '.join(self.stationary)}.")
        exponents = ", ".join(f"{name} {hurst:.2f}" for name, hurst in zip(self.series, self.exponents, strict=True))
        lines += ["", f"Hurst exponents (a random walk has 0.5; below 0 is stationary): {exponents}"]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    def _describe_relation(self, number: int, relation: Relation) -> list[str]:
        members = zip(relation.series, relation.weights_low, relation.weights_high, strict=True)
        intervals = [f"{name} {_show(low)} to {_show(high)}" for name, low, high in members][1:]
        return [
            f"{number}. {relation.formula}",
            f"   {'Firm' if relation.is_firm else 'A close call'}: p = {self.step_p_values[number - 1]:.3g} "
            f"at its step, {relation.p_value:.3g} by itself",
            f"   Hurst exponent {relation.hurst:.2f}, against {', '.join(f'{h:.2f}' for h in relation.series_hurst)}",
            f"   90% intervals of the weights: {'; '.join(intervals)}",
        ]

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: n_relations {self.n_relations}; p_value {self.p_value:.3g}>"
