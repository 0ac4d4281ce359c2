"""Values that are probably wrong, by a series' own past and by the vintage before. Nothing here changes a value.

`columns` finds whole columns that are out of place, `spreads` rates that disagree with their spreads, and `values`
the rest, from the `breaks` in each `series`, less the data set's known events and the `shocks`.
"""

from datetime import date

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.datasets.table import Table
from hurstwatch.validation.matching import align_previous, find_mismatches
from hurstwatch.validation.suspects.columns import ColumnJudge
from hurstwatch.validation.suspects.series import prepare_series
from hurstwatch.validation.suspects.shocks import measure_shocks
from hurstwatch.validation.suspects.spreads import find_broken_spreads
from hurstwatch.validation.suspects.suspect import Finding, Suspect
from hurstwatch.validation.suspects.values import find_wrong_values

__all__ = ["SUSPECTS_VERSION", "Suspect", "find_suspects"]

SUSPECTS_VERSION = 1
"""Raise it when the rules change, and stored vintages are judged again."""


def _add_unless_overlapping(findings: list[Finding], candidates: list[Finding]) -> None:
    for candidate in candidates:
        if not any(candidate.overlaps(finding) for finding in findings):
            findings.append(candidate)


def _to_suspect(finding: Finding, levels: Floats, months: tuple[date, ...]) -> Suspect:
    value = float(levels[finding.first]) if np.isfinite(levels[finding.first]) else None
    return Suspect(finding.series, months[finding.first], months[finding.last], finding.kind, finding.reason, value)


@np.errstate(all="ignore")  # wrong values may be anything, and what overflows is not finite and so passed over
def find_suspects(table: Table, previous: Table | None) -> list[Suspect]:
    """The suspects of a vintage, by series and month. `previous` is any earlier vintage, or None."""
    if not (months := table.months):
        return []
    columns = dict(zip(table.names, np.ascontiguousarray(table.values.T), strict=True))
    earlier = align_previous(previous, table) if previous and previous.months else {}

    judge = ColumnJudge(columns, table)
    mismatches = find_mismatches(table, earlier) if earlier else []
    findings = judge.blame(mismatches, earlier)
    _add_unless_overlapping(findings, judge.find_misplaced())
    for mismatch in mismatches:
        del earlier[mismatch.series]

    misplaced = {finding.series for finding in findings}
    in_place = {name: levels for name, levels in columns.items() if name not in misplaced}
    findings += find_broken_spreads(in_place, table)
    everything = [prepare_series(name, levels, table.dataset) for name, levels in in_place.items()]
    shocks = measure_shocks(everything, len(months))
    for series in everything:
        _add_unless_overlapping(findings, find_wrong_values(series, earlier.get(series.name), shocks, table))

    findings.sort(key=lambda finding: (table.names.index(finding.series), finding.first))
    return [_to_suspect(finding, columns[finding.series], months) for finding in findings]
