"""From a user's table to the complete rows that a method needs, for the command line and for Python alike."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import compress
from typing import Self

import numpy as np
import pandas as pd

from hurstwatch.base.arrays import Floats
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.inputs import find_constant, find_dependent
from hurstwatch.cointegration.standing import Timeline
from hurstwatch.datasets.known import SPREADS
from hurstwatch.studies.gaps import LONGEST_GAP, bridge_gaps, find_stretch, list_runs
from hurstwatch.studies.panel import find_identities, find_short
from hurstwatch.tables.cells import Marks
from hurstwatch.tables.frequency import INTRADAY, UNDATED, Frequency
from hurstwatch.tables.spacing import find_frequency, to_days
from hurstwatch.tables.words import list_some

_LONGEST_HOLIDAY = 14
"""Days from one value to the next. Markets close for up to 12, at the lunar new year."""

_MOST_HOLIDAYS = 0.2
"""The share of the rows beyond which a series has no holidays, but a calendar of its own."""

_WIDE = 50
"""So many series are a whole data set, with sums and spreads that no one chose. Among fewer, the methods name them."""


@dataclass(frozen=True, eq=False)
class Sample:
    """Series in time order, and what was done to get them. `levels` is time × series."""

    levels: Floats
    names: tuple[str, ...]
    dates: tuple[date, ...] | None = None
    frequency: Frequency = UNDATED
    notes: list[str] = field(default_factory=list)

    @property
    def seasons(self) -> int | None:
        """The number in a year: 1 where the frequency has none, and None without dates."""
        return (self.frequency.per_year or 1) if self.dates else None

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.dates, self.frequency.spell, self.frequency.unit)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(np.array(self.levels), self.dates and pd.DatetimeIndex(self.dates), list(self.names))

    def spell_row(self, row: int) -> str:
        return self.frequency.spell(self.dates[row]) if self.dates else f"row {row + 1}"

    def spell_span(self) -> str:
        return f"{self.spell_row(0)} to {self.spell_row(-1)}" if self.dates else ""

    def spell_extent(self) -> str:
        series = f"{len(self.names)} series ({list_some(self.names)})"
        return ", ".join(filter(None, [self.spell_span(), self.frequency.count(len(self.levels)), series]))

    def keep_rows(self, kept: Marks) -> Self:
        return replace(self, levels=self.levels[kept], dates=self.dates and tuple(compress(self.dates, kept)))

    def keep_columns(self, columns: Sequence[int]) -> Self:
        return replace(self, levels=self.levels[:, columns], names=tuple(self.names[column] for column in columns))

    def choose(self, names: Sequence[str]) -> Self:
        return self.keep_columns([self.names.index(name) for name in names])

    def add_notes(self, *notes: str) -> Self:
        return replace(self, notes=[*self.notes, *notes])


def complete(sample: Sample, *, fewest: int, is_named: bool, logs: bool = False) -> Sample:
    """Trim the ragged ends and bridge the short gaps.

    Args:
        fewest: short series are left out only if so many others remain.
        is_named: the user chose these series, so none is left out for being short.
    """
    sample = _keep_observed(sample)
    sample = _leave_out(sample, _find_unusable(sample, sample.names if logs else ()))
    if not sample.names:
        return sample
    short = find_short(list(map(find_stretch, _pass_holidays(sample).levels.T)), sample.frequency.unit)
    if not is_named and len(sample.names) - len(short) >= fewest:
        sample = _leave_out(sample, short)
    sample = _keep_shared_rows(_pass_holidays(sample))
    sample = replace(sample, levels=np.log(sample.levels)) if logs else sample
    return _drop_identities(sample) if not is_named and _WIDE <= len(sample.names) < len(sample.levels) - 2 else sample


def keep_ragged(sample: Sample, logged: Collection[str] = ()) -> Sample:
    """Bridge the short gaps, and leave each series its own first and last date. `logged` are taken in logs."""
    sample = _keep_observed(sample)
    sample = _pass_holidays(_leave_out(sample, _find_unusable(sample, logged)))
    levels, broken = np.full(sample.levels.shape, np.nan), []
    for column, (name, values) in enumerate(zip(sample.names, sample.levels.T, strict=True)):
        stretch = find_stretch(values)
        levels[stretch.start : stretch.stop, column] = np.log(stretch.values) if name in logged else stretch.values
        if len(stretch.values) - len(stretch.bridged) < np.count_nonzero(~np.isnan(values)):
            broken.append(name)
    notes = _describe_bridges(sample, np.isnan(sample.levels) & ~np.isnan(levels))
    if broken:
        gap = sample.frequency.count(LONGEST_GAP)
        notes.append(f"Only the longest stretch is used of {list_some(broken)}: there is a gap of over {gap}.")
    return replace(sample, levels=levels).add_notes(*notes)


def _keep_observed(sample: Sample) -> Sample:
    """Drop the dates that only series which were not chosen have, such as another market's trading days.

    Single months or quarters stay, to be bridged, unless the chosen series have a slower calendar altogether.
    """
    observed = np.asarray(np.isfinite(sample.levels).any(axis=1))
    if not sample.dates or observed.all() or observed.sum() < 2:
        return sample
    days = to_days(sample.dates)[observed]
    frequency = find_frequency(days) if len(np.unique(days)) == len(days) else INTRADAY
    if sample.frequency.months and frequency.months <= sample.frequency.months:
        return sample
    note = f"Passed over {sample.frequency.count(int((~observed).sum()))} on which no chosen series has a value."
    return replace(sample.keep_rows(observed), frequency=frequency).add_notes(note)


def _find_unusable(sample: Sample, logged: Collection[str]) -> dict[int, str]:
    reasons = {}
    for column, values in enumerate(sample.levels.T):
        if np.isnan(values).all():
            reasons[column] = f"no values in the {sample.frequency.unit}s asked for"
        elif sample.names[column] in logged and find_stretch(values).values.min() <= 0:
            reasons[column] = "not positive, so it has no logarithm"
    return reasons


def _leave_out(sample: Sample, reasons: Mapping[int, str]) -> Sample:
    """Series that go for the same kind of reason share a note."""
    kinds: dict[str, list[int]] = {}
    for column, reason in sorted(reasons.items()):
        kinds.setdefault(reason.partition(":")[0], []).append(column)
    for kind, columns in kinds.items():
        names = list_some([sample.names[column] for column in columns])
        sample = sample.add_notes(f"Left out {names}: {kind if len(columns) > 1 else reasons[columns[0]]}.")
    return sample.keep_columns([column for column in range(len(sample.names)) if column not in reasons])


def _drop_identities(sample: Sample) -> Sample:
    """Only where the methods would refuse the sample: rounded spreads alone are no reason."""
    if not find_constant(sample.levels).any() and not find_dependent(sample.levels):
        return sample
    reasons = find_identities(sample.levels, sample.names, SPREADS)
    return _leave_out(sample, {column: why.replace(" in ", " in others: ", 1) for column, why in reasons.items()})


def _pass_holidays(sample: Sample) -> Sample:
    """Drop the days on which one market was closed for longer than can be bridged."""
    if not sample.dates or sample.frequency.months or not np.isnan(sample.levels).any():
        return sample
    days = to_days(sample.dates).astype(np.int64)
    closed = np.zeros(sample.levels.shape, bool)
    for column, values in enumerate(sample.levels.T):
        known = np.flatnonzero(~np.isnan(values))
        for gap in np.flatnonzero((np.diff(known) > LONGEST_GAP + 1) & (np.diff(days[known]) <= _LONGEST_HOLIDAY)):
            closed[known[gap] + 1 : known[gap + 1], column] = True
    closed[:, closed.mean(axis=0) > _MOST_HOLIDAYS] = False
    rows = np.asarray(closed.any(axis=1))
    if not rows.any():
        return sample
    names = list_some(list(compress(sample.names, np.asarray(closed.any(axis=0)))))
    which = list_some(list(dict.fromkeys(sample.spell_row(int(row)) for row in np.flatnonzero(rows))))
    note = f"Passed over {sample.frequency.count(int(rows.sum()))} as holidays in {names}: {which}."
    return sample.keep_rows(~rows).add_notes(note)


def _keep_shared_rows(sample: Sample) -> Sample:
    """The longest run of rows, the latest of equals, in which every series has a value or a short gap."""
    bridged = np.column_stack([bridge_gaps(values) for values in sample.levels.T])
    runs = list_runs(np.flatnonzero(~np.isnan(bridged).any(axis=1)), longest_gap=0)
    if not len(shared := max(reversed(runs), key=len)):
        raise EstimationError(
            f"There is no {sample.frequency.unit} in which all of {list_some(sample.names)} have a value. "
            "Choose series that overlap."
        )
    notes = _describe_cuts(sample, bridged, int(shared[0]), int(shared[-1]))
    notes += _describe_bridges(sample, np.isnan(sample.levels[shared]))
    return replace(sample, levels=bridged).keep_rows(np.isin(np.arange(len(bridged)), shared)).add_notes(*notes)


def _describe_cuts(sample: Sample, bridged: Floats, first: int, last: int) -> list[str]:
    """The rows before and after those that are used, and the series for whose sake they went."""
    notes = []
    for side, edge, outside in (("before", first, bridged[:first][::-1]), ("after", last, bridged[last + 1 :])):
        if len(outside):
            lacking = np.isnan(outside[0])
            gap = f"a gap of over {sample.frequency.count(LONGEST_GAP)}"
            why = "no values" if np.isnan(outside[:, lacking]).all() else gap
            notes.append(
                f"Left out the {sample.frequency.count(len(outside))} {side} {sample.spell_row(edge)}: "
                f"{why} in {list_some(list(compress(sample.names, lacking)))}."
            )
    return notes


def _describe_bridges(sample: Sample, filled: Marks) -> list[str]:
    counts = filled.sum(axis=0)
    names, notes = list(compress(sample.names, counts)), []
    if names:
        fewest, most = counts[counts > 0].min(), counts.max()
        count = f"{fewest}{f' to {most}' * int(most > fewest)}{' each' * (len(names) > 1)}"
        notes.append(f"{sample.frequency.unit.capitalize()}s interpolated in {list_some(names)}: {count}.")
    if smoothed := list_some(list(compress(sample.names, counts > len(filled) / 4))):
        notes.append(f"Warning: so much filling makes {smoothed} look more persistent than it is. Leave it out.")
    return notes
