"""The test of a relation that the user states: does this combination come back, and do the data accept its weights?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hurstwatch.base.arrays import Floats, Frozen
from hurstwatch.base.display import Displayed, Exhibit
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.inputs import EXACT, check_panel
from hurstwatch.cointegration.formula import show_number, write_formula
from hurstwatch.cointegration.identities import Identity, hardly_moves
from hurstwatch.cointegration.preparation import guard_inference, list_warnings, prepare
from hurstwatch.cointegration.relation import Relation, measure_relation
from hurstwatch.cointegration.settings import Settings, describe_terms
from hurstwatch.cointegration.standing import UNDATED, Monitored, Standing, Timeline
from hurstwatch.cointegration.stated import assess_stated
from hurstwatch.cointegration.words import STATIONARY_D, show_d


@dataclass(frozen=True, eq=False, repr=False)
class StatedRelation(Frozen, Displayed, Monitored):
    """Whether a stated combination comes back, and whether the data reject its weights.

    Attributes:
        relation: the stated one, with all that is measured on its gap.
        weights_p_value: for "these are the weights". None when the series show no relation to hold them against.
        estimated: the weights that the data would choose, with the first as stated.
        estimated_low, estimated_high: their 90% intervals.
    """

    relation: Relation
    weights_p_value: float | None
    estimated: Floats
    estimated_low: Floats
    estimated_high: Floats
    n_observations: int
    draws: int
    seed: int
    level: float
    is_trend_chosen: bool
    seasons: int
    warnings: tuple[str, ...]

    @property
    def p_value(self) -> float:
        """For "this combination does not come back"."""
        return self.relation.p_value

    @property
    def comes_back(self) -> bool:
        return self.p_value <= self.level

    @property
    def weights_rejected(self) -> bool:
        return self.weights_p_value is not None and self.weights_p_value <= self.level

    @property
    def series(self) -> tuple[str, ...]:
        return self.relation.series

    @property
    def trend(self) -> str:
        return self.relation.trend

    def _get_standing(self) -> Standing:
        return self.relation.standing

    def to_frame(self) -> pd.DataFrame:
        """A row for each series."""
        relation = self.relation
        own = {"series": self.series, "weight": relation.weights, "estimated": self.estimated}
        own |= {"estimated_low": self.estimated_low, "estimated_high": self.estimated_high}
        shared = {"p_value": self.p_value, "weights_p_value": self.weights_p_value, "is_firm": relation.is_firm}
        gap = {"kind": relation.kind, "d": relation.d, "series_d": relation.series_d, "trend": self.trend}
        frame = pd.DataFrame({"relation": relation.name, "formula": relation.formula, **own, **shared, **gap})
        return frame.join(relation.standing.to_frame())

    def to_dict(self) -> dict[str, Any]:
        """The result in plain types, ready for JSON."""
        names = ["series", "p_value", "comes_back", "weights_rejected", "trend"]
        names += [name for name in StatedRelation.__dataclass_fields__ if name != "relation"]
        plain = {name: np.asarray(getattr(self, name)).tolist() for name in names}
        return plain | {"relation": self.relation.to_dict()}

    def summary(self) -> str:
        """The finding in a few lines of text."""
        lines = [f"{self.relation.formula}, over {self.n_observations} observations", self._describe_verdict()]
        return "\n".join([*lines, *self._list_notes(), *(f"Warning: {warning}" for warning in self.warnings)])

    def _describe_verdict(self) -> str:
        verdict = "It comes back" if self.comes_back else "It is not seen to come back"
        if self.relation.kind == "wandering":
            verdict = "It is a loose tie, but no cointegration in the usual sense,"
        return f"{verdict} at the {self.level * 100:g}% level (p = {self.p_value:.3g} from {self.draws} draws)."

    def _list_notes(self) -> list[str]:
        weights = "The weights cannot be judged: these series show no relation to hold them against."
        if self.weights_p_value is not None:
            weights = (
                f"The data {'reject' if self.weights_rejected else 'do not reject'} these weights "
                f"(p = {self.weights_p_value:.3g}). They would choose {write_formula(self.series, self.estimated)}."
            )
        terms = describe_terms(self.trend, self.is_trend_chosen, self.seasons)
        standing = self.relation.describe_standing()
        if self.relation.standing.returns and self.relation.kind in (None, "wandering"):
            standing.append("It does come back once that spell is left out. The test and d are of all dates.")
        return [*standing, f"{self.relation.describe_gap()}.", weights, terms]

    def _tabulate(self) -> Exhibit:
        relation = self.relation
        columns = (relation.weights, self.estimated, self.estimated_low, self.estimated_high, relation.series_d)
        rows = [
            [name, show_number(weight, 6), show_number(best), f"{show_number(low)} to {show_number(high)}", show_d(d)]
            for name, weight, best, low, high, d in zip(self.series, *columns, strict=True)
        ]
        rows[0][3] = ""
        notes = [f"{self.n_observations} observations.", *self._list_notes(), *self.warnings]
        header = ["Series", "Stated weight", "Estimated", "90% interval", "d"]
        return Exhibit(f"{relation.formula}. {self._describe_verdict()}", header, rows, notes)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.relation.formula}; p_value {self.p_value:.3g}>"


def check_weights(
    levels: Floats,
    names: Sequence[str],
    weights: Floats,
    settings: Settings,
    timeline: Timeline = UNDATED,
    judge_weights: bool = True,
) -> StatedRelation:
    """Test the combination of the columns of `levels` with these weights.

    Args:
        judge_weights: False halves the work, for a caller that wants only the relation.

    Raises:
        EstimationError: the data or the settings allow no test. The message says what would.
    """
    sample = prepare(levels, names, settings, timeline)
    used, scaled_weights = sample.settings, weights / sample.factors
    changes = np.diff(sample.scaled, axis=0) * scaled_weights / np.abs(scaled_weights).max()
    if changes.sum(axis=1).std() <= EXACT * changes.std(axis=0).max():
        identity = Identity(tuple(names), tuple(weights), is_exact=True)
        raise EstimationError(f"{identity.describe()} There is nothing to test.")
    check_panel(sample.scaled, names)
    with guard_inference(sample.scaled, names):
        stated = assess_stated(
            sample.thinned, scaled_weights, used.trend, used.seasons or 1, used.draws, used.seed, judge_weights
        )
        relation = measure_relation(
            sample, list(range(len(names))), names, weights, 0 * weights, stated.trend, *[stated.p_value] * 2
        )
    warnings = list_warnings(sample.scaled, names, settings)
    if hardly_moves(sample.scaled, scaled_weights):
        warnings.insert(0, Identity(tuple(names), tuple(weights), is_exact=False).describe())
        relation = replace(relation, is_firm=False)
    if (relation.series_d < STATIONARY_D).all():
        warnings.append("Each of these series is stationary by itself, so any combination of them comes back.")
    units = sample.factors * scaled_weights[0] / stated.estimated[0]
    estimated, margins = stated.estimated * units, stated.margins * np.abs(units)
    return StatedRelation(
        relation,
        stated.weights_p_value,
        estimated,
        estimated - margins,
        estimated + margins,
        len(levels),
        settings.draws,
        settings.seed,
        settings.level,
        is_trend_chosen=settings.trend == "auto",
        seasons=sample.seasons,
        warnings=tuple(warnings),
    )
