"""What the map of pairs returns."""

import textwrap
from collections import Counter
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import pandas as pd

from hurstwatch.base.display import Displayed, Exhibit
from hurstwatch.cointegration.formula import write_formula
from hurstwatch.cointegration.identities import Identity
from hurstwatch.cointegration.words import KIND_WORDS, Kind, describe_kind

MAP_VERSION = 1
"""Raise this whenever the map's results change: stored results are keyed by it."""

_AMPLE_ROWS, _MOST_NAMED, _WIDTH, _CELL_WIDTH = 200, 30, 100, 36


@dataclass(frozen=True)
class Pair:
    """Two tied series. Their gap is `series_1 + weight × series_2`, apart from a constant and a linear trend.

    Attributes:
        p_value: for "these two are not cointegrated". It does not allow for the search.
        q_value: the smallest false-discovery rate at which the pair is reported.
        n_observations: the dates that the two share.
        prior: its weight in the correction, which rises with the correlation of its shocks. The mean of all is 1.
        kind: the gap is "stationary", returns but is "slow", or is "wandering", only less than its series.
        d: the gap's memory parameter. A random walk has 1, and white noise 0.
    """

    series_1: str
    series_2: str
    p_value: float
    q_value: float
    weight: float
    n_observations: int
    prior: float
    kind: Kind
    d: float

    @property
    def series(self) -> tuple[str, str]:
        return self.series_1, self.series_2

    @property
    def formula(self) -> str:
        return write_formula(self.series, (1, self.weight))


@dataclass(frozen=True)
class Family:
    """Series that pairs link, directly or through others: the best connected first, and the clearest pair first."""

    series: tuple[str, ...]
    pairs: tuple[Pair, ...]

    def count_kinds(self) -> str:
        counts = Counter(pair.kind for pair in self.pairs)
        return ", ".join(f"{counts[kind]:,} {kind}" for kind in KIND_WORDS if counts[kind])


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or f'{one}s'}"


def _name(series: tuple[str, ...] | list[str]) -> str:
    return ", ".join(series[:_MOST_NAMED]) + f" and {len(series) - _MOST_NAMED:,} more" * (len(series) > _MOST_NAMED)


@dataclass(frozen=True, eq=False, repr=False)
class PairMap(Displayed):
    """Which pairs of a panel are cointegrated, and the families that they form.

    Attributes:
        pairs: those with a q-value of at most `fdr`, the clearest first.
        tested: a row for every pair that was tested, in the same order.
        identities: series that repeat another. The first of each was set aside.
        left_out: the series that can be in no pair, with the reason.
        seasons: the number of seasons a year that were allowed for; 1 is none.
    """

    series: tuple[str, ...]
    n_observations: int
    fdr: float
    pairs: tuple[Pair, ...]
    tested: pd.DataFrame
    identities: tuple[Identity, ...]
    left_out: dict[str, str]
    seasons: int
    warnings: tuple[str, ...]

    @property
    def n_pairs(self) -> int:
        return len(self.pairs)

    @property
    def n_tested(self) -> int:
        return len(self.tested)

    @cached_property
    def families(self) -> tuple[Family, ...]:
        """The largest first."""
        ties = Counter(name for pair in self.pairs for name in pair.series)
        linked = {name: {name} for name in ties}
        for first, second in (pair.series for pair in self.pairs):
            if second not in linked[first]:
                joined = linked[first] | linked[second]
                linked |= dict.fromkeys(joined, joined)
        heads = {name: min(members) for name, members in linked.items()}
        pairs: dict[str, list[Pair]] = {}
        for pair in self.pairs:
            pairs.setdefault(heads[pair.series_1], []).append(pair)
        families = (
            Family(tuple(sorted(linked[head], key=lambda name: (-ties[name], name))), tuple(own))
            for head, own in pairs.items()
        )
        return tuple(sorted(families, key=lambda family: -len(family.series)))

    def to_frame(self, all_pairs: bool = False) -> pd.DataFrame:
        """A row for each pair found, with its family's number. With `all_pairs`, for each pair tested."""
        numbers = {name: number for number, family in enumerate(self.families, 1) for name in family.series}
        rows = [vars(pair) | {"family": numbers[pair.series_1]} for pair in self.pairs]
        found = pd.DataFrame(rows, columns=[*(field.name for field in fields(Pair)), "family"])
        described = found[["kind", "d", "family"]].astype({"kind": object, "d": float, "family": "Int64"})
        return (self.tested if all_pairs else self.tested[: self.n_pairs]).join(described)

    def to_dict(self, all_pairs: bool = False) -> dict[str, Any]:
        """The result in plain types, ready for JSON."""
        frame = self.to_frame(all_pairs).astype(object)
        rows = frame.where(frame.notna(), None).to_dict("records")
        return {
            "series": list(self.series),
            "n_observations": self.n_observations,
            "fdr": float(self.fdr),
            "map_version": MAP_VERSION,
            "n_tested": self.n_tested,
            "n_pairs": self.n_pairs,
            "pairs": rows[: self.n_pairs],
            "families": [list(family.series) for family in self.families],
            "identities": [identity.to_dict() for identity in self.identities],
            "left_out": dict(self.left_out),
            "seasons": int(self.seasons),
            "warnings": list(self.warnings),
        } | ({"tested": rows} if all_pairs else {})

    def summary(self) -> str:
        """The families in a few lines of text."""
        lines = [self._describe_sample(), self.describe_verdict()]
        for number, family in enumerate(self.families, 1):
            best = family.pairs[0]
            clearest = f"{best.formula} (q = {best.q_value:.2g}; {describe_kind(best.kind, best.d)})"
            if len(family.pairs) == 1:
                lines.append(f"\n{number}. {clearest}")
                continue
            lines += [
                f"\n{number}. {len(family.series)} series in {len(family.pairs):,} pairs ({family.count_kinds()})",
                textwrap.indent(textwrap.fill(_name(family.series), _WIDTH, break_on_hyphens=False), "   "),
                f"   Clearest: {clearest}",
            ]
        return "\n".join([*lines, "", *self._list_notes(), *(f"Warning: {warning}" for warning in self.warnings)])

    def _describe_sample(self) -> str:
        return f"{len(self.series)} series, {self.n_observations} observations, {_count(self.n_tested, 'pair')} tested"

    def describe_verdict(self) -> str:
        if not self.n_tested:
            return "No pair is left to test."
        found = f"{_count(self.n_pairs, 'tied pair')} in {_count(len(self.families), 'family', 'families')}"
        return f"{found if self.pairs else 'No tied pair found'}, at a false-discovery rate of {self.fdr * 100:g}%."

    def _list_notes(self) -> list[str]:
        notes = []
        if self.n_tested and self.tested["n_observations"].median() < _AMPLE_ROWS:
            notes.append("The sample is short for a search of all pairs: a pair that is not found may well be tied.")
        for reason in dict.fromkeys(self.left_out.values()):
            notes.append(
                f"Left out, {reason}: {_name([name for name, why in self.left_out.items() if why == reason])}."
            )
        return [*notes, f"A gap may have a linear trend. Seasons: {self.seasons if self.seasons > 1 else 'none'}."]

    def _tabulate(self) -> Exhibit:
        rows = []
        for number, family in enumerate(self.families, 1):
            first, *rest = textwrap.wrap(_name(family.series), _CELL_WIDTH, break_on_hyphens=False)  # LaTeX would not
            rows.append([str(number), first, family.count_kinds(), f"{family.pairs[0].q_value:.2g}"])
            rows += [["", line, "", ""] for line in rest]
        notes = [f"{self._describe_sample()}.", *self._list_notes(), *self.warnings]
        return Exhibit(self.describe_verdict(), ["Family", "Series", "Pairs", "Least q"], rows, notes)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: n_pairs {self.n_pairs} of {self.n_tested}; families {len(self.families)}>"
