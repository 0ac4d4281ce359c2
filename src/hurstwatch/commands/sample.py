"""From a user's file to the panel that a command computes on, saying on standard error what happens on the way."""

import json
import sys
from argparse import Namespace
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import compress

import numpy as np

from hurstwatch.cointegration.result import Cointegration
from hurstwatch.commands.flags import UsageError
from hurstwatch.datasets.catalogue import PAPER_SERIES, to_canonical
from hurstwatch.datasets.table import Table, read_any
from hurstwatch.sources.folders import read_file
from hurstwatch.studies.config import suggest
from hurstwatch.studies.gaps import LONGEST_GAP
from hurstwatch.studies.panel import Panel, cut_panel
from hurstwatch.studies.study import PanelRules
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frequency import MONTHLY, find_frequency, to_days
from hurstwatch.tables.options import Options
from hurstwatch.tables.words import list_some
from hurstwatch.wrmsm import Estimate


def _tell(notes: Iterable[str]) -> None:
    for note in notes:
        print(note, file=sys.stderr)


@dataclass(frozen=True)
class Sample:
    """A panel, the table that it was cut from, and all that was said about them."""

    table: Table
    panel: Panel
    notes: list[str] = field(default_factory=list)

    def say(self, *notes: str) -> None:
        self.notes.extend(notes)
        _tell(notes)

    def spell_span(self) -> str:
        return _spell_span(self.table, self.panel.first_row, len(self.panel.values))

    def describe_span(self) -> dict[str, str]:
        """For JSON."""
        span = {"frequency": self.table.frequency.name}
        if self.table.dates:
            first, last = self.spell_span().split(" to ")
            span |= {"first_date": first, "last_date": last}
            span |= {"first_month": first, "last_month": last} if self.table.months else {}
        return span

    def show(self, result: Estimate | Cointegration, form: str) -> None:
        if form == "json":
            print(json.dumps(result.to_dict() | self.describe_span() | {"notes": self.notes}))
            return
        if span := self.spell_span():
            print(f"{self.table.frequency.unit.capitalize()}s {span}")
        print(result.summary())


def _spell_row(table: Table, row: int) -> str:
    return table.frequency.spell(table.dates[row]) if table.dates else f"row {row + 1}"


def _spell_span(table: Table, first: int, count: int) -> str:
    return f"{_spell_row(table, first)} to {_spell_row(table, first + count - 1)}" if table.dates and count else ""


def _describe_extent(table: Table, first: int, count: int, names: tuple[str, ...]) -> str:
    parts = [
        _spell_span(table, first, count),
        table.frequency.count(count),
        f"{len(names)} series ({list_some(names)})",
    ]
    return ", ".join(filter(None, parts))


def _choose_series(table: Table, listed: str | None, fewest: int) -> tuple[str, ...]:
    if listed is None:
        return PAPER_SERIES if table.is_fred_md else table.names
    spelling = {name.lower(): name for name in table.names} | {name: name for name in table.names}
    parts = [part for part in listed.split(",") if part.strip()]
    chosen = []
    while parts:
        for count in range(min(len(parts), 10), 0, -1):  # a name may hold commas, so the longest that fits wins
            name = to_canonical(",".join(parts[:count]))
            if found := spelling.get(name) or spelling.get(name.lower()):
                break
        else:
            hint = suggest(name, table.names) or f" It has {list_some(table.names)}."
            raise UsageError(f"--series: the file has no column {name!r}.{hint}")
        chosen.append(found)
        parts = parts[count:]
    if len(set(chosen)) < fewest:
        raise UsageError(f"--series needs at least {'two names, with commas between' if fewest > 1 else 'one name'}.")
    return tuple(dict.fromkeys(chosen))


def _keep_observed(table: Table, series: tuple[str, ...]) -> tuple[Table, list[str]]:
    """Drop the dates that only other series of the file have, such as another market's trading days.

    Single months or quarters stay, to be bridged, unless the chosen series have a slower calendar altogether.
    """
    observed = np.asarray(np.isfinite(table.values[:, np.isin(table.names, series)]).any(axis=1))
    if not table.dates or observed.all() or observed.sum() < 2:
        return table, []
    dates = tuple(compress(table.dates, observed))
    frequency = find_frequency(to_days(dates))
    if table.frequency.months and frequency.months <= table.frequency.months:
        return table, []
    frequency = frequency if len(set(dates)) == len(dates) else table.frequency
    note = f"Passed over {table.frequency.count(int((~observed).sum()))} on which no chosen series has a value."
    months = tuple(day.replace(day=1) for day in dates) if frequency == MONTHLY else None
    table = replace(table, values=table.values[observed], frequency=frequency)
    return replace(table, months=months, other_dates=None if months else dates), [note]


def _describe_cuts(table: Table, panel: Panel, end: int) -> list[str]:
    """The rows before and after the panel, up to `end`, and the series for whose sake they went."""
    start, stop = panel.first_row, panel.first_row + len(panel.values)
    known = np.isfinite(table.values[:end, [table.names.index(name) for name in panel.names]])
    notes = []
    for side, edge, outside in (("before", start, known[:start][::-1]), ("after", stop - 1, known[stop:])):
        if len(outside) and len(panel.values):
            lacking = np.asarray(~outside[: LONGEST_GAP + 1].any(axis=0))
            gap = f"a gap of over {table.frequency.count(LONGEST_GAP)}"
            why = "no values" if not outside[:, lacking].any() else gap
            notes.append(
                f"Left out the {table.frequency.count(len(outside))} {side} {_spell_row(table, edge)}: "
                f"{why} in {list_some(list(compress(panel.names, lacking)))}."
            )
    return notes


def _describe_panel(table: Table, panel: Panel, until: date | None) -> list[str]:
    notes = [f"Left out {name}: {reason}." for name, reason in panel.left_out.items()]
    end = bisect_right(table.dates, until) if table.dates and until else len(table.values)
    notes += _describe_cuts(table, panel, end)
    for name, count in panel.interpolated.items():
        notes.append(f"{table.frequency.unit.capitalize()}s interpolated in {name}: {count}.")
        if count > len(panel.values) / 4:
            notes.append(f"Warning: so much filling makes {name} look more persistent than it is. Leave it out.")
    return notes


def _check_until(table: Table, until: date | None) -> None:
    if until and not table.dates:
        raise UsageError("--until needs a file with dates.")
    if until and table.dates and until < table.dates[0]:
        raise UsageError(f"--until is before the file's first {table.frequency.unit}, {_spell_row(table, 0)}.")


def read_sample(arguments: Namespace, fewest: int) -> Sample:
    """The panel that the arguments ask for. `fewest` is the number of names that --series needs."""
    missing = tuple(arguments.missing)
    options = Options(arguments.date_format, arguments.header_row, arguments.sheet, arguments.decimal, missing)
    wanted = {name.strip().lower() for name in (arguments.series or "").split(",")}
    try:
        whole = read_any(read_file(arguments.file.expanduser()), options, wanted)
    except FormatError as error:
        raise FormatError(f"{arguments.file}: {error}") from error
    extent = _describe_extent(whole, 0, len(whole.values), whole.names)
    _tell([f"Read {arguments.file}: {whole.frequency.name}, {extent}.", *whole.notes])
    _check_until(whole, arguments.until)
    series = _choose_series(whole, arguments.series, fewest)
    table, notes = _keep_observed(whole, series)
    rules = PanelRules(series, "logs" if arguments.logs else "levels")
    panel = cut_panel(table, rules, until=arguments.until, prune=False)
    sample = Sample(table, panel, list(whole.notes))
    sample.say(*notes, *_describe_panel(table, panel, arguments.until))
    if panel.names and panel.values.shape != whole.values.shape:
        hint = " These are the paper's: --series chooses others." if whole.is_fred_md and not arguments.series else ""
        _tell([f"Using {_describe_extent(table, panel.first_row, len(panel.values), panel.names)}.{hint}"])
    return sample
