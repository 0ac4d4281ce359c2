"""What a database follows: a data set's calendar, its catalogue of series, its default studies and its site."""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from hurstwatch.tables.frequency import Frequency

SECTOR = "sector-"
"""Studies whose names begin so are shown side by side, and their counts of modes raise no alerts."""


@dataclass(frozen=True)
class Event:
    """A real event that looks like an error. From `first` to `last`, these series' moves are never suspect."""

    series: tuple[str, ...]
    first: date
    last: date
    what: str


@dataclass(frozen=True)
class Site:
    """Where and when the vintages are published.

    Attributes:
        lists: whether a link's path, in lower case, is one of this data set's.
        due_day: vintage M is overdue after this day of month M + 1.
    """

    url: str
    lists: Callable[[str], bool]
    due_day: int
    credit: str


@dataclass(frozen=True, eq=False)
class Dataset:
    """Code outside this package uses these facts, and never asks for the name.

    Attributes:
        lag: the fewest and the most months from the end of a vintage's last row to the vintage.
        catalogue: by group, each series that the publisher has carried, with its title.
        renames: old names and today's. A series that was replaced by a different one gets no entry.
        usual: the series to take from a file when none are named.
        rates: interest rates, which may well be zero or negative. Near zero a tenfold move is nothing.
        spreads: differences of other series. `base_rate` and `over_base`, each rate's spread over it, check each other.
        studies: the built-in ones, as a studies file would give them.
        watchlist: the built-in relations, likewise.
        scale: of a study that names none.
        fingerprints: the file that holds them, if the series are known by their moves.
        settings: what a database remembers beside the name: `lag`, `n_rows`, `logs`, `titles` and `groups`.
        seen: the names of the series in that database's files.
    """

    name: str
    title: str
    frequency: Frequency
    lag: tuple[int, int]
    site: Site | None = None
    catalogue: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    renames: Mapping[str, str] = field(default_factory=dict)
    usual: tuple[str, ...] = ()
    rates: tuple[str, ...] = ()
    spreads: tuple[str, ...] = ()
    base_rate: str = ""
    over_base: Mapping[str, str] = field(default_factory=dict)
    events: tuple[Event, ...] = ()
    studies: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    watchlist: Mapping[str, str | Mapping[str, str]] = field(default_factory=dict)
    scale: str = "levels"
    fingerprints: Path | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    seen: frozenset[str] = frozenset()

    def adapt(self, settings: Mapping[str, Any]) -> "Dataset":
        """With these settings in place of those of the same names."""
        merged = {**self.settings, **settings}
        return replace(self, settings=merged, lag=tuple(merged.get("lag", self.lag)))

    @cached_property
    def group_of(self) -> dict[str, str]:
        """Of the publisher's own series."""
        return {name: group for group, titles in self.catalogue.items() for name in titles}

    @cached_property
    def titles(self) -> dict[str, str]:
        own = {name: title for titles in self.catalogue.values() for name, title in titles.items()}
        return own | dict(self.settings.get("titles", {}))

    @property
    def groups(self) -> dict[str, list[str]]:
        return {group: list(titles) for group, titles in self.catalogue.items()} | dict(self.settings.get("groups", {}))

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {_fold(name): name for name in self.group_of} | {_fold(old): new for old, new in self.renames.items()}

    def spell(self, name: str) -> str:
        """Today's spelling of a catalogued series, from any case, an old name, or R's 'S.P.500'. Others stay."""
        return self._spellings.get(_fold(name), name.strip())

    def is_event(self, series: str, month: date) -> bool:
        return any(series in event.series and event.first <= month <= event.last for event in self.events)


def _fold(name: str) -> str:
    return "".join(filter(str.isalnum, name)).casefold()


def read_catalogue(module: str) -> dict[str, dict[str, str]]:
    """From the TOML file beside a data set's module."""
    return tomllib.loads(Path(module).with_suffix(".toml").read_text("utf-8"))
