"""Cut a study's panel from one table, by fixed rules, and record what was done to each series."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import compress
from statistics import median_high, median_low

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.base.inputs import EXACT, find_constant, find_dependent
from hurstwatch.datasets.catalogue import SPREADS
from hurstwatch.datasets.table import Table
from hurstwatch.studies.gaps import Stretch, find_stretch
from hurstwatch.studies.study import PanelRules

RAGGED_EDGE = 12
"""A series that ends more months than this before the typical one has been discontinued."""

LATE_START = 0.2
"""The share of the typical history that one late series may cost all the others."""

_SPREAD_TOLERANCE = 0.1
"""The rates leave up to 0.055 of a spread's changes unexplained in real vintages, and over 0.2 of a rate's."""


@dataclass(frozen=True, eq=False)
class Panel:
    """Complete rows of the series that were kept, with the reason for each one left out.

    `first_row` is where they begin in the table.
    """

    names: tuple[str, ...]
    values: Floats
    months: tuple[date, ...] | None
    interpolated: dict[str, int]
    left_out: dict[str, str]
    first_row: int = 0


class _Cut:
    """The series still in the running. Each method is one rule."""

    def __init__(self, unit: str, verdicts: Mapping[str, str]) -> None:
        self.unit, self.verdicts = unit, verdicts
        self.kept: dict[str, Stretch] = {}
        self.left_out: dict[str, str] = {}

    def leave_out(self, name: str, reason: str) -> None:
        self.kept.pop(name, None)
        self.left_out[name] = reason

    def admit(self, name: str, column: Floats | None, rules: PanelRules, rows: slice) -> None:
        if column is None:
            self.leave_out(name, "absent")
        elif not len((stretch := find_stretch(column[rows])).values):
            self.leave_out(name, f"no values in the {self.unit}s asked for")
        elif rules.stationary == "drop" and (self.verdicts.get(name) or _screen(column)) == "stationary":
            self.leave_out(name, "stationary")
        elif rules.scale == "logs" and stretch.values.min() <= 0:
            self.leave_out(name, "not positive, so it has no logarithm")
        else:
            self.kept[name] = stretch

    def find_window(self, length: int | None) -> tuple[int, int]:
        """Leave out what would shorten everyone much, and return the rows that the rest share."""
        if not self.kept:
            return 0, 0
        typical_stop = median_high(stretch.stop for stretch in self.kept.values())
        for name, stretch in list(self.kept.items()):
            if (early := typical_stop - stretch.stop) > RAGGED_EDGE:
                self.leave_out(name, f"too short: it ends {early} {self.unit}s before the others")
        stop = min(stretch.stop for stretch in self.kept.values())
        earliest = stop - length if length else 0
        typical_start = max(median_low(stretch.start for stretch in self.kept.values()), earliest)
        for name, stretch in list(self.kept.items()):
            if stretch.start - typical_start > LATE_START * max(stop - typical_start, 0):
                self.leave_out(name, f"too short: {len(stretch.values)} {self.unit}s against {stop - typical_start}")
        stop = min(stretch.stop for stretch in self.kept.values())
        start = max(stop - length if length else 0, *(stretch.start for stretch in self.kept.values()))
        return start, max(start, stop)

    def stack(self, names: list[str], start: int, stop: int, rules: PanelRules) -> Floats:
        columns = [self.kept[name].values[start - self.kept[name].start :][: stop - start] for name in names]
        values = np.column_stack(columns) if columns else np.empty((0, 0))
        return np.log(values) if rules.scale == "logs" else values

    def prune(self, start: int, stop: int, rules: PanelRules) -> None:
        """Leave out constant series, and those that earlier ones explain. Spreads count as latest."""
        if stop - start < len(self.kept) + 3 or not self.kept:
            return  # so few rows make any series dependent; the estimator's refusal says it better
        names = list(self.kept)
        for name in compress(names, find_constant(self.stack(names, start, stop, rules))):
            self.leave_out(name, "constant")
        if names := sorted(self.kept, key=SPREADS.__contains__):
            tolerance = np.where(np.isin(names, SPREADS), _SPREAD_TOLERANCE, EXACT)
            for index, parts in find_dependent(self.stack(names, start, stop, rules), tolerance).items():
                self.leave_out(names[index], f"linear in {', '.join(names[part] for part in parts)}")


def _screen(column: Floats) -> str:
    """The verdict that the store shows for the series: on its whole history, in levels."""
    from hurstwatch.cointegration.stationarity import screen_series  # statsmodels is slow to import

    return screen_series(find_stretch(column).values).verdict


def cut_panel(
    table: Table,
    rules: PanelRules,
    *,
    until: date | None = None,
    prune: bool = True,
    suspect: Collection[str] = (),
    verdicts: Mapping[str, str] | None = None,
) -> Panel:
    """The panel that the rules give, from this table alone.

    Args:
        until: the last date to use.
        prune: leave out constant and dependent series, which the estimator would refuse.
        suspect: series to leave out before any other rule sees them.
        verdicts: each series' stationarity verdict, if the table was screened already.
    """
    first, end = 0, len(table.values)
    if table.dates:
        first = bisect_left(table.dates, rules.start) if rules.start else first
        end = bisect_right(table.dates, until) if until else end
    if rules.window:
        first = max(first, end - rules.window - 2 * RAGGED_EDGE)
    columns = dict(zip(table.names, table.values.T, strict=True))
    cut = _Cut(table.frequency.unit, verdicts or {})
    for name in rules.series:
        if name in suspect:
            cut.leave_out(name, "suspect")
        else:
            cut.admit(name, columns.get(name), rules, slice(first, end))
    start, stop = cut.find_window(rules.window)
    if prune:
        cut.prune(start, stop, rules)
    bridged = {name: int(((start <= s.bridged) & (s.bridged < stop)).sum()) for name, s in cut.kept.items()}
    return Panel(
        tuple(cut.kept),
        cut.stack(list(cut.kept), start, stop, rules),
        table.months and table.months[first + start : first + stop],
        {name: count for name, count in bridged.items() if count},
        cut.left_out,
        first + start,
    )
