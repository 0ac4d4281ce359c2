"""What the test of cointegration returns."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import pandas as pd

from hurstwatch.base.arrays import Floats, Frozen
from hurstwatch.base.display import Displayed, Exhibit
from hurstwatch.cointegration.formula import show_number
from hurstwatch.cointegration.identities import Identity
from hurstwatch.cointegration.relation import Relation
from hurstwatch.cointegration.settings import describe_terms
from hurstwatch.cointegration.standing import COLUMNS
from hurstwatch.cointegration.words import show_d

_AMPLE_ROWS, _AMPLE_ROWS_PER_SERIES = 400, 25
_WIDE = 10
_COLUMNS = (
    "relation formula series weight weight_low weight_high series_hurst hurst step_p_value p_value is_firm "
    "kind d series_d trend"
)


@dataclass(frozen=True, eq=False, repr=False)
class Cointegration(Frozen, Displayed):
    """Whether, in how many ways, and which series are cointegrated.

    Attributes:
        step_p_values: for no relation, for at most one, and so on, up to the first that is not rejected.
        relations: one for each step that rejects, in that order.
        exponents: each series' own memory d, less 1/2, in the order of `series`.
        warnings: identities, and doubts about the input or the settings.
        stationary: the series that are stationary by themselves. With fewer than two others, `p_value` is 1.
        identities: series that are computed from one another. One of each was set aside.
        trend: "n", "c" or "ct": what was used. `is_trend_chosen` says that the data decided.
        seasons: the number of seasons a year that were allowed for; 1 is none.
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
    _: KW_ONLY
    stationary: tuple[str, ...] = ()
    identities: tuple[Identity, ...] = ()
    trend: str = "ct"
    is_trend_chosen: bool = False
    seasons: int = 1

    @property
    def p_value(self) -> float:
        """For no cointegration: no combination is less persistent than the series in it."""
        return self.step_p_values[0]

    @property
    def n_relations(self) -> int:
        return len(self.relations)

    @property
    def n_loose(self) -> int:
        """How many of the relations only wander less than their series."""
        return sum(relation.kind == "wandering" for relation in self.relations)

    @property
    def families(self) -> list[tuple[str, ...]]:
        """The sets of series that the relations link. Another basis of the same relations has the same families."""
        families: list[set[str]] = []
        for relation in self.relations:
            linked = [family for family in families if not family.isdisjoint(relation.series)]
            families = [*(family for family in families if family not in linked), set(relation.series).union(*linked)]
        return sorted(tuple(sorted(family)) for family in families)

    @property
    def d(self) -> dict[str, float]:
        """Each series' own memory parameter. A random walk has 1, and white noise 0."""
        return dict(zip(self.series, (self.exponents + 0.5).round(10).tolist(), strict=True))

    @property
    def is_short(self) -> bool:
        """Whether the sample is so short, for its number of series, that real relations are often missed."""
        return self.n_observations < max(_AMPLE_ROWS, _AMPLE_ROWS_PER_SERIES * len(self.series))

    def to_frame(self) -> pd.DataFrame:
        """A row for each series of each relation."""
        rows = [
            (r.name, r.formula, *member, r.hurst, step_p_value, r.p_value, r.is_firm, r.kind, r.d, d, r.trend)
            for r, step_p_value in zip(self.relations, self.step_p_values, strict=False)
            for *member, d in zip(
                r.series, r.weights, r.weights_low, r.weights_high, r.series_hurst, r.series_d, strict=True
            )
        ]
        standings = [row for r in self.relations for row in r.standing.to_frame().itertuples(index=False)]
        return pd.DataFrame(rows, columns=_COLUMNS.split()).join(pd.DataFrame(standings, columns=list(COLUMNS)))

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
            "d": self.d,
            "identities": [identity.to_dict() for identity in self.identities],
            "trend": self.trend,
            "is_trend_chosen": self.is_trend_chosen,
            "seasons": int(self.seasons),
        }

    def summary(self) -> str:
        """The finding in a few lines of text."""
        lines = [self._describe_sample(), self._describe_verdict()]
        for number, relation in enumerate(self.relations, 1):
            members = zip(relation.series, relation.weights_low, relation.weights_high, strict=True)
            intervals = [f"{name} {show_number(low)} to {show_number(high)}" for name, low, high in members][1:]
            lines += [
                f"\n{number}. {relation.formula}",
                f"   {relation.grade}: p = {self.step_p_values[number - 1]:.3g} at its step, "
                f"{relation.p_value:.3g} by itself" + f", with trend {relation.trend}" * (relation.trend != self.trend),
                f"   {relation.describe_gap()}",
                f"   90% intervals of the weights: {'; '.join(intervals)}",
                *(f"   {line}" for line in relation.describe_standing()),
            ]
        memories = ", ".join(f"{name} {show_d(d)}" for name, d in self.d.items())
        lines += ["", *self._list_notes(), f"Memory d (a random walk has 1; under 0.5 is stationary): {memories}"]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    def _describe_sample(self) -> str:
        return f"{len(self.series)} series, {self.n_observations} observations"

    def _describe_verdict(self) -> str:
        count = self.n_relations
        verdict = "Cointegrated" if count > self.n_loose else "Tied loosely, but not cointegrated in the usual sense"
        verdict = f"{verdict}: {count} relation{'s' * (count > 1)}" if count else "No cointegration found"
        return f"{verdict} at the {self.level * 100:g}% level (p = {self.p_value:.3g} from {self.draws} draws)."

    def _list_notes(self) -> list[str]:
        count, notes = self.n_relations, []
        if 0 < count < len(self.step_p_values):
            notes.append(f"No further relation: p = {self.step_p_values[-1]:.3g}.")
        if self.is_short and count < len(self.step_p_values):
            notes.append(f"The sample is short for this test: finding nothing{' more' * (count > 0)} is weak evidence.")
        if not count and len(self.series) >= _WIDE:
            notes.append(
                f"Among {len(self.series)} series this joint test can miss single pairs, even clear ones. "
                "`hurstwatch pairs`, or `find_pairs`, maps them."
            )
        if self.stationary:
            notes.append(f"Stationary by themselves, and so in no relation: {', '.join(self.stationary)}.")
        return [*notes, describe_terms(self.trend, self.is_trend_chosen, self.seasons)]

    def _tabulate(self) -> Exhibit:
        rows = []
        for relation, p_value in zip(self.relations, self.step_p_values, strict=False):
            verdict = [f"{p_value:.3g}", show_d(relation.d), str(relation.kind), relation.grade]
            rows.append([relation.series[0], "1", "", *verdict])
            members = zip(relation.series, relation.weights, relation.weights_low, relation.weights_high, strict=True)
            rows += [
                [name, show_number(weight), f"{show_number(low)} to {show_number(high)}", *[""] * len(verdict)]
                for name, weight, low, high in list(members)[1:]
            ]
        header = ["Series", "Weight", "90% interval", "p-value", "d", "Gap", "Evidence"]
        standings = [f"{relation.name}: {' '.join(relation.describe_standing())}" for relation in self.relations]
        notes = [f"{self._describe_sample()}.", *standings, *self._list_notes(), *self.warnings]
        return Exhibit(self._describe_verdict(), header, rows, notes)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: n_relations {self.n_relations}; p_value {self.p_value:.3g}>"
