"""Cut a study's panel from one table, by fixed rules, and record what was done to each series."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from statistics import median_high, median_low

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.base.inputs import EXACT, find_constant, find_dependent
from hurstwatch.datasets.table import Table
from hurstwatch.studies.gaps import Stretch, find_stretch
from hurstwatch.studies.study import PanelRules
from hurstwatch.tables.frequency import Frequency

RAGGED_EDGE = 12
"""A series that ends more months than this before the typical one has been discontinued."""

LATE_START = 0.2
"""The share of the typical history that one late series may cost all the others."""

_SPREAD_TOLERANCE = 0.1
"""The rates leave up to 0.055 of a spread's changes unexplained in real vintages, and over 0.2 of a rate's."""


@dataclass(frozen=True, eq=False)
class Panel:
    """Complete rows of the series that were kept, with the reason for each one left out."""

    names: tuple[str, ...]
    values: Floats
    months: tuple[date, ...] | None
    interpolated: dict[str, int]
    left_out: dict[str, str]
    frequency: Frequency
    logged: tuple[str, ...]


def find_short(
    stretches: Sequence[Stretch], unit: str, length: int | None = None, edge: int = RAGGED_EDGE
) -> dict[int, str]:
    """The series that would shorten the others much, by their place, with the reason. `length` is of a window."""
    typical_stop = median_high(stretch.stop for stretch in stretches)
    reasons = {
        place: f"too short: it ends {typical_stop - stretch.stop} {unit}s before the others"
        for place, stretch in enumerate(stretches)
        if typical_stop - stretch.stop > edge
    }
    rest = {place: stretch for place, stretch in enumerate(stretches) if place not in reasons}
    stop = min(stretch.stop for stretch in rest.values())
    typical_start = max(median_low(stretch.start for stretch in rest.values()), stop - length if length else 0)
    for place, stretch in rest.items():
        if stretch.start - typical_start > LATE_START * max(stop - typical_start, 0):
            reasons[place] = f"too short: {len(stretch.values)} {unit}s against {stop - typical_start}"
    return reasons


def find_identities(values: Floats, names: Sequence[str], spreads: Collection[str]) -> dict[int, str]:
    """Constant series and those that earlier ones explain, by their place, with the reason. Spreads count as latest."""
    if len(values) < len(names) + 3:
        return {}  # so few rows make any series dependent; the estimator's refusal says it better
    reasons = dict.fromkeys(np.flatnonzero(find_constant(values)).tolist(), "constant")
    rest = [place for place in range(len(names)) if place not in reasons]
    if order := sorted(rest, key=lambda place: names[place] in spreads):
        tolerance = np.array([_SPREAD_TOLERANCE if names[place] in spreads else EXACT for place in order])
        for index, parts in find_dependent(np.ascontiguousarray(values[:, order]), tolerance).items():
            reasons[order[index]] = f"linear in {', '.join(names[order[part]] for part in parts)}"
    return reasons


class _Cut:
    """The series still in the running. Each method is one rule."""

    def __init__(self, frequency: Frequency, verdicts: Mapping[str, str], logged: Collection[str]) -> None:
        self.frequency, self.verdicts, self.logged = frequency, verdicts, logged
        self.kept: dict[str, Stretch] = {}
        self.left_out: dict[str, str] = {}

    def leave_out(self, name: str, reason: str) -> None:
        self.kept.pop(name, None)
        self.left_out[name] = reason

    def admit(self, name: str, column: Floats | None, rules: PanelRules, rows: slice) -> None:
        if column is None:
            self.leave_out(name, "absent")
        elif not len((stretch := find_stretch(column[rows])).values):
            self.leave_out(name, f"no values in the {self.frequency.unit}s asked for")
        elif rules.stationary == "drop" and (self.verdicts.get(name) or _screen(column)) == "stationary":
            self.leave_out(name, "stationary")
        elif name in self.logged and stretch.values.min() <= 0:
            self.leave_out(name, "not positive, so it has no logarithm")
        else:
            self.kept[name] = stretch

    def find_window(self, length: int | None) -> tuple[int, int]:
        """Leave out what would shorten everyone much, and return the rows that the rest share."""
        if not self.kept:
            return 0, 0
        names = list(self.kept)
        edge = RAGGED_EDGE // (self.frequency.months or 1)
        for place, reason in find_short(list(self.kept.values()), self.frequency.unit, length, edge).items():
            self.leave_out(names[place], reason)
        stop = min(stretch.stop for stretch in self.kept.values())
        start = max(stop - length if length else 0, *(stretch.start for stretch in self.kept.values()))
        return start, max(start, stop)

    def stack(self, names: list[str], start: int, stop: int) -> Floats:
        columns = [self.kept[name].values[start - self.kept[name].start :][: stop - start] for name in names]
        columns = [
            np.log(column) if name in self.logged else column for name, column in zip(names, columns, strict=True)
        ]
        return np.column_stack(columns) if columns else np.empty((0, 0))

    def prune(self, start: int, stop: int, spreads: Collection[str]) -> None:
        if names := list(self.kept):
            for place, reason in find_identities(self.stack(names, start, stop), names, spreads).items():
                self.leave_out(names[place], reason)


def _screen(column: Floats) -> str:
    """The verdict that the store shows for the series: on its whole history, in levels."""
    from hurstwatch.cointegration.stationarity import screen_series  # statsmodels is slow to import

    return screen_series(find_stretch(column).values).verdict


def _list_logged(table: Table, rules: PanelRules) -> set[str]:
    if rules.scale == "auto":
        return {*table.logged, *rules.logs}
    return set(table.names) if rules.scale == "logs" else set()


def cut_panel(
    table: Table,
    rules: PanelRules,
    *,
    suspect: Collection[str] = (),
    verdicts: Mapping[str, str] | None = None,
) -> Panel:
    """The panel that the rules give, from this table alone.

    Args:
        suspect: series to leave out before any other rule sees them.
        verdicts: each series' stationarity verdict, if the table was screened already.
    """
    first, end = 0, len(table.values)
    if table.dates and rules.start:
        first = bisect_left(table.dates, rules.start)
    if rules.window:
        first = max(first, end - rules.window - 2 * RAGGED_EDGE)
    columns = dict(zip(table.names, table.values.T, strict=True))
    cut = _Cut(table.frequency, verdicts or {}, _list_logged(table, rules))
    for name in rules.series or [name for name in table.names if name not in rules.exclude]:
        if name in suspect:
            cut.leave_out(name, "suspect")
        else:
            cut.admit(name, columns.get(name), rules, slice(first, end))
    start, stop = cut.find_window(rules.window)
    cut.prune(start, stop, table.dataset.spreads)
    bridged = {name: int(((start <= s.bridged) & (s.bridged < stop)).sum()) for name, s in cut.kept.items()}
    return Panel(
        tuple(cut.kept),
        cut.stack(list(cut.kept), start, stop),
        table.months and table.months[first + start : first + stop],
        {name: count for name, count in bridged.items() if count},
        cut.left_out,
        table.frequency,
        tuple(name for name in cut.kept if name in cut.logged),
    )
