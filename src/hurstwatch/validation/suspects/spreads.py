"""Rates and spreads held against each other: each spread is a rate less the base rate.

Their own past says little about these series, in which a zero or a tenfold value is nothing unusual.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.datasets.table import Table
from hurstwatch.validation.suspects.series import Rows
from hurstwatch.validation.suspects.suspect import Finding, Kind, explain_kind, name_filler, show

_TOLERANCE = 0.045
"""In percentage points. Late revisions leave the identity out by up to 0.03."""

_EXACT = 1e-5
_LEAST_SPIKE = 0.15
_POWERS_OF_TEN = (0.001, 0.01, 0.1, 10, 100, 1000)


@dataclass(frozen=True, eq=False)
class _Member:
    """A series in an identity, and what the other members make it."""

    name: str
    levels: Floats
    implied: Floats
    formula: str

    def is_multiple(self, rows: Rows, factor: float) -> bool:
        """Whether the values are the implied ones times a factor, as far as two decimals can show."""
        misses = np.abs(self.levels[rows] - factor * self.implied[rows])
        return bool((misses <= 0.006 + _TOLERANCE * abs(factor)).all())

    def name_error(self, rows: Rows) -> Kind | None:
        """The kind of error, if the values bear its mark."""
        if filler := name_filler(self.levels[rows]):
            return filler
        if len(rows) == 1:
            return "decimal" if any(self.is_multiple(rows, factor) for factor in _POWERS_OF_TEN) else None
        levels, implied = self.levels[rows], self.implied[rows]
        factor = float(levels @ implied / (implied @ implied or 1))
        return "units" if not 0.8 < factor < 1.25 and self.is_multiple(rows, factor) else None

    def measure_roughness(self, row: int) -> float:
        """How much further from its neighbours the value is than the implied one."""
        around = self.levels[[near for near in (row - 1, row + 1) if 0 <= near < len(self.levels)]]
        return float(np.nansum(np.abs(around - self.levels[row]) - np.abs(around - self.implied[row])))

    def word(self, rows: Rows, kind: Kind, table: Table) -> Finding:
        first, last = int(rows[0]), int(rows[-1])
        reason = (
            f"{table.spell_row(first)} reads {show(self.levels[first])}, "
            f"but {self.formula} is {show(round(self.implied[first], 2))}."
        )
        if last > first:
            reason += f" They disagree up to {table.spell_row(last)}."
        return Finding(self.name, first, last, kind, reason + explain_kind(kind))


def _blame(members: list[_Member], rows: Rows, table: Table) -> Finding | None:
    """The member whose values bear an error's mark, or else the one that has a spike."""
    row = int(rows[0])
    members = sorted(members, key=lambda member: -member.measure_roughness(row))
    for member in members:
        if kind := member.name_error(rows):
            return member.word(rows, kind, table)
    if len(rows) == 1 and abs(members[0].levels[row] - members[0].implied[row]) >= _LEAST_SPIKE:
        return members[0].word(rows, "spike", table)
    return None


def _holds_around(misses: Floats, rows: Rows) -> bool:
    """Whether the identity is mostly exact in the years before and after. If not, its series were revised apart."""
    around = np.concatenate([misses[max(rows[0] - 12, 0) : rows[0]], misses[rows[-1] + 1 : rows[-1] + 13]])
    around = around[np.isfinite(around)]
    return bool(2 * np.count_nonzero(around < _EXACT) > len(around))


def _judge_identity(members: list[_Member], table: Table) -> list[Finding]:
    misses = np.abs(members[0].levels - members[0].implied)
    known, broken = np.flatnonzero(np.isfinite(misses)), np.flatnonzero(misses > _TOLERANCE)
    if not broken.size or any(member.name_error(known) == "units" for member in members):
        return []  # a whole series in other units is a rebasing
    inexact = np.flatnonzero(misses >= _EXACT)
    for rows in (inexact, broken):  # one stretch, if one error explains it all
        span = known[(known >= rows[0]) & (known <= rows[-1])]
        if _holds_around(misses, span) and (whole := _blame(members, span, table)):
            return [whole]
    runs = np.split(broken, np.flatnonzero(np.diff(broken) > 1) + 1)
    return [finding for run in runs if _holds_around(misses, run) and (finding := _blame(members, run, table))]


def find_broken_spreads(columns: Mapping[str, Floats], table: Table) -> list[Finding]:
    base = table.dataset.base_rate
    pairs = [(rate, spread) for rate, spread in table.dataset.over_base.items() if {rate, spread} <= set(columns)]
    if not pairs or base not in columns:
        return []
    funds, findings = columns[base], []
    if len(pairs) >= 3:  # then most pairs tell what the base rate is
        votes = np.sort([columns[rate] - columns[spread] for rate, spread in pairs], axis=0)
        counts = np.isfinite(votes).sum(axis=0)
        implied = votes[counts // 2, np.arange(len(funds))]
        implied[2 * (np.abs(votes - implied) <= _TOLERANCE).sum(axis=0) <= np.maximum(counts, 2)] = np.nan
        findings = _judge_identity([_Member(base, funds, implied, "each rate less its spread")], table)
        funds = implied
    for rate, spread in pairs:
        members = [
            _Member(spread, columns[spread], columns[rate] - funds, f"{rate} less {base}"),
            _Member(rate, columns[rate], columns[spread] + funds, f"{base} plus {spread}"),
        ]
        findings += _judge_identity(members, table)
    return findings
