"""From a user's file to the sample that a command computes on, saying on standard error what happens on the way."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Protocol

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.commands.flags import UsageError
from hurstwatch.datasets.table import Table, read_any
from hurstwatch.sources.folders import read_file
from hurstwatch.studies.file import suggest
from hurstwatch.studies.sample import Sample, complete, keep_ragged
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frequency import MONTHLY
from hurstwatch.tables.options import Options
from hurstwatch.tables.words import list_some


class _Result(Protocol):
    def to_dict(self) -> dict[str, Any]: ...

    def summary(self) -> str: ...


def _tell(notes: Iterable[str]) -> None:
    for note in notes:
        print(note, file=sys.stderr)


@dataclass(frozen=True, eq=False, kw_only=True)
class FileSample(Sample):
    """A sample whose notes are printed as they come.

    Attributes:
        kindred: the series that show whether these were differenced: all of a vintage's, or else these alone.
    """

    kindred: Floats

    def say(self, *notes: str) -> None:
        self.notes.extend(notes)
        _tell(notes)

    def describe_span(self) -> dict[str, str]:
        """For JSON."""
        span = {"frequency": self.frequency.name}
        if self.dates:
            first, last = self.spell_row(0), self.spell_row(-1)
            span |= {"first_date": first, "last_date": last}
            span |= {"first_month": first, "last_month": last} if self.frequency == MONTHLY else {}
        return span

    def show(self, result: _Result, form: str, **extras: _Result) -> None:
        if form == "json":
            plain = {name: extra.to_dict() for name, extra in extras.items()}
            print(json.dumps(result.to_dict() | plain | self.describe_span() | {"notes": self.notes}))
            return
        if span := self.spell_span():
            print(f"{self.frequency.unit.capitalize()}s {span}")
        print(*(shown.summary() for shown in (result, *extras.values())), sep="\n\n")


def _list_groups(table: Table) -> dict[str, list[str]]:
    """The words that stand for many series, in lower case: "all", and the data set's groups."""
    groups = {group.lower(): set(members) for group, members in table.dataset.groups.items()} | {"all": {*table.names}}
    return {group: [name for name in table.names if name in members] for group, members in groups.items()}


def _find_series(table: Table, listed: str, fewest: int) -> tuple[list[str], list[str]]:
    """The series that --series asks for, and those of them that it names one by one. A name wins over a group."""
    names, groups = table.names, _list_groups(table)
    spelling = {name.lower(): name for name in names} | {name: name for name in names}
    parts = [part for part in listed.split(",") if part.strip()]
    chosen, named = [], []
    while parts:
        for count in range(min(len(parts), 10), 0, -1):  # a name may hold commas, so the longest that fits wins
            name = ",".join(parts[:count]).strip()
            if found := spelling.get(name) or spelling.get(table.dataset.spell(name)) or spelling.get(name.lower()):
                chosen.append(found)
                named.append(found)
                break
        else:
            if not groups.get(name.lower()):
                held = [group for group, members in groups.items() if members]
                hint = suggest(name, [*names, *held]) or f" It has {list_some(names)}."
                hint += f" Its groups are {', '.join(held)}." * (len(held) > 1)
                raise UsageError(f"--series: the file has no column {name!r}.{hint}")
            chosen += groups[name.lower()]
        parts = parts[count:]
    if len(set(chosen)) < fewest:
        raise UsageError(f"--series needs at least {'two names, with commas between' if fewest > 1 else 'one name'}.")
    return list(dict.fromkeys(chosen)), named


def _keep_between(sample: Sample, first: date | None, last: date | None) -> Sample:
    if not first and not last:
        return sample
    if not sample.dates:
        raise UsageError(f"{'--from' if first else '--until'} needs a file with dates.")
    unit = sample.frequency.unit
    if last and last < sample.dates[0]:
        raise UsageError(f"--until is before the file's first {unit}, {sample.spell_row(0)}.")
    if first and first > sample.dates[-1]:
        raise UsageError(f"--from is after the file's last {unit}, {sample.spell_row(-1)}.")
    between = np.array([(first or date.min) <= day <= (last or date.max) for day in sample.dates])
    if not between.any():
        raise UsageError(f"The file has no {unit} from {first} until {last}. Give --from a date before --until.")
    return sample.keep_rows(between)


def _read_table(arguments: Namespace) -> Table:
    given = {name: getattr(arguments, name) for name in ("date_format", "header_row", "sheet", "decimal", "encoding")}
    wanted = {name.strip().lower() for name in (arguments.series or "").split(",")}
    try:
        content = read_file(arguments.file.expanduser())
        return read_any(content, Options(**given, missing=tuple(arguments.missing)), wanted)
    except FormatError as error:
        raise FormatError(f"{arguments.file}: {error}") from error


def _read_whole(arguments: Namespace, uses_codes: bool = False) -> tuple[Table, Sample]:
    table = _read_table(arguments)
    notes = [note for note in table.notes if not (uses_codes and "transformation codes on" in note)]
    whole = Sample(table.values, table.names, table.dates, table.frequency, notes)
    _tell([f"Read {arguments.file}: {whole.frequency.name}, {whole.spell_extent()}.", *whole.notes])
    return table, whole


def _announce(sample: Sample, whole: Sample, table: Table, hint: str = "") -> FileSample:
    _tell(sample.notes[len(whole.notes) :])
    if sample.names and sample.levels.shape != whole.levels.shape:
        _tell([f"Using {sample.spell_extent()}.{hint}"])
    return FileSample(**vars(sample), kindred=table.values if table.dataset.catalogue else sample.levels)


def read_ragged_sample(arguments: Namespace) -> FileSample:
    """Every series asked for, each with its own dates, in logs where its code says so. A spread has to be named."""
    table, whole = _read_whole(arguments, uses_codes=not arguments.levels)
    sample = _keep_between(whole, arguments.since, arguments.until)
    chosen, named = (whole.names, []) if arguments.series is None else _find_series(table, arguments.series, 2)
    if spreads := [name for name in chosen if name in table.dataset.spreads and name not in named]:
        sample = sample.add_notes(f"Left out {list_some(spreads)}: spreads of other series.")
    chosen = [name for name in chosen if name not in spreads]
    logged = [name for name in chosen if arguments.logs or (name in table.logged and not arguments.levels)]
    if logged and not arguments.logs:
        sample = sample.add_notes(f"In logs, by their transformation codes: {list_some(logged)}.")
    return _announce(keep_ragged(sample.choose(chosen), logged), whole, table)


def read_sample(
    arguments: Namespace, fewest: int, choose: Callable[[Sequence[str]], Sequence[str]] | None = None
) -> FileSample:
    """The sample that the arguments ask for.

    Args:
        fewest: the number of series that the command needs.
        choose: picks the series from the file's names, in place of --series.
    """
    table, whole = _read_whole(arguments)
    sample = _keep_between(whole, arguments.since, arguments.until)
    is_named, hint = bool(choose), ""
    if choose:
        sample = sample.choose(choose(whole.names))
    elif arguments.series is not None:
        chosen, named = _find_series(table, arguments.series, fewest)
        sample, is_named = sample.choose(chosen), set(chosen) == set(named)
    elif len(usual := [name for name in table.dataset.usual if name in whole.names]) >= 2:
        hint = " These are the paper's: --series chooses others."
        sample = sample.choose(usual)
        if absent := [name for name in table.dataset.usual if name not in whole.names]:
            sample = sample.add_notes(f"Left out {', '.join(absent)}: absent.")
    return _announce(complete(sample, fewest=fewest, is_named=is_named, logs=arguments.logs), whole, table, hint)
