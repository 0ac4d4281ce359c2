"""Wrong values within a column, named and put into words."""

from itertools import groupby

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.datasets.table import Table
from hurstwatch.validation.suspects.breaks import Stretch, find_own_breaks, find_revised_breaks
from hurstwatch.validation.suspects.series import FEWEST_VALUES, Series
from hurstwatch.validation.suspects.shocks import Shocks
from hurstwatch.validation.suspects.suspect import (
    Finding,
    Kind,
    explain_kind,
    is_power_of_ten,
    name_filler,
    show,
    show_span,
)


def _is_event(series: Series, row: int, table: Table) -> bool:
    assert table.months
    return table.dataset.is_event(series.name, table.months[row])


def _find_impossible(series: Series, table: Table) -> list[Finding]:
    """Runs of zeros and negative values in a positive series, or a published series that is one filler throughout."""
    levels = series.levels
    if not series.usual and series.name in table.dataset.group_of:
        rows = series.filled.tolist()
        if len(rows) >= FEWEST_VALUES and (kind := name_filler(levels)):
            reason = f"Every {table.frequency.unit} reads {show(levels[rows[0]])}.{explain_kind(kind)}"
            return [Finding(series.name, rows[0], rows[-1], kind, reason)]
    if len(series.rows) == len(series.filled):
        return []
    rows = np.flatnonzero(levels <= 0).tolist()
    rows = [row for row in rows if name_filler(levels[[row]]) or not _is_event(series, row, table)]
    findings = []
    for _, run in groupby(enumerate(rows), lambda item: item[1] - item[0]):
        inside = [row for _, row in run]
        first, last = inside[0], inside[-1]
        kind = name_filler(levels[inside]) or "spike"
        reads = "reads" if first == last else "read" if kind != "spike" else "begin with"
        reason = (
            f"{show_span(table, first, last)} {reads} {show(levels[first])}, in a series that otherwise stays "
            f"at {show(levels[series.rows].min())} or above.{explain_kind(kind)}"
        )
        findings.append(Finding(series.name, first, last, kind, reason))
    return findings


def _name_kind(series: Series, stretch: Stretch, expected: float, tolerance: float) -> Kind:
    values = series.levels[stretch.first : stretch.last + 1]
    if filler := name_filler(values):
        return filler
    if stretch.last > stretch.first:
        return "units"
    if expected and is_power_of_ten(values[0] / expected, tolerance):
        return "decimal"
    return "jump" if stretch.last == series.rows[-1] else "spike"


def _show_size(series: Series, stretch: Stretch) -> str:
    multiple = abs(stretch.excess) / series.usual
    return f"{multiple:,.0f}" if multiple < 1e6 else "over a million"


def _word_revised(series: Series, stretch: Stretch, earlier: Floats, table: Table) -> Finding:
    first, last, levels = stretch.first, stretch.last, series.levels
    kind = _name_kind(series, stretch, earlier[first], 0.05)
    reason = (
        f"{table.spell_row(first)} reads {show(levels[first])}, where the vintage before had {show(earlier[first])}."
    )
    if last > first:
        by = f"a factor of {np.exp(stretch.excess):.3g}" if series.in_logs else show(stretch.excess)
        reason += f" The {table.frequency.unit}s up to {table.spell_row(last)} are out of line with the rest by {by}."
    elif kind in ("spike", "jump"):
        reason += f" The difference is {_show_size(series, stretch)} times the series' usual large move."
    return Finding(series.name, first, last, kind, reason + explain_kind(kind))


def _word_own(series: Series, stretch: Stretch, shocks: Shocks, table: Table) -> Finding:
    first, last, levels = stretch.first, stretch.last, series.levels
    seam = first if stretch.beside < first else last
    kind = _name_kind(series, stretch, levels[stretch.beside], 0.25)
    reason = (
        f"{table.spell_row(seam)} reads {show(levels[seam])}, and {table.spell_row(stretch.beside)} "
        f"{show(levels[stretch.beside])}: {_show_size(series, stretch)} times the series' usual large move."
    )
    if shocks.explain(series, stretch):
        unit = table.frequency.unit
        together = f" {shocks.counts[first]:.0f} series move unusually far in that {unit}: a shock, and probably real."
        return Finding(series.name, first, first, "shock", reason + together)
    if last > first:
        reason += f" It stays there up to {table.spell_row(last)}."
    elif kind == "jump":
        reason += " It is the newest value, and may be real."
    return Finding(series.name, first, last, kind, reason + explain_kind(kind))


def _find_newest(series: Series, earlier: Floats | None) -> int | None:
    """The row of the series' last value, unless the vintage before had that month already."""
    rows = series.filled
    return int(rows[-1]) if rows.size and (earlier is None or np.isnan(earlier[rows[-1]])) else None


def find_wrong_values(series: Series, earlier: Floats | None, shocks: Shocks, table: Table) -> list[Finding]:
    """`earlier` is the series in the vintage before, on the same rows. Of overlapping findings the surer is first."""
    findings = _find_impossible(series, table)
    seams = set()
    if earlier is not None:
        for stretch in find_revised_breaks(series, earlier):
            findings.append(_word_revised(series, stretch, earlier, table))
            seams.add(stretch.last)
    newest = _find_newest(series, earlier)
    own = find_own_breaks(series, shocks.sizes, newest, lambda row: _is_event(series, row, table))
    return findings + [_word_own(series, stretch, shocks, table) for stretch in own if stretch.beside not in seams]
