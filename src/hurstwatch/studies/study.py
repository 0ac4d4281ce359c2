"""A study: the rules for a panel, and settings for each analysis of it."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Literal

from hurstwatch.base.errors import HurstwatchError
from hurstwatch.cointegration.settings import MOST_DRAWS
from hurstwatch.cointegration.settings import Settings as CointegrationSettings
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.wrmsm.settings import METHOD_SETTINGS, METHOD_VERSIONS, Settings

PANEL_RULES_VERSION = 1
"""Raise this whenever `cut_panel` changes what it gives: stored results are keyed by it."""

_AS_RELEASED = {"method": "robust", "octaves": (2, 5)}
"""Format 2 stored a test under its Hurst estimate's key. These fixed words keep that key for the default estimate."""


class StudyError(HurstwatchError, ValueError):
    """A study is wrongly described. The message names the place and the remedy."""

    exit_status = 2


def _pick(settings: object, always: Iterable[str], if_set: Iterable[str] = ()) -> dict[str, Any]:
    """The fields of a key. Name a new one under `if_set`: at its default it is left out, and stored keys hold."""
    changed = [name for name in if_set if getattr(settings, name) != getattr(type(settings), name)]
    return {name: getattr(settings, name) for name in (*always, *changed)}


@dataclass(frozen=True)
class PanelRules:
    """Which series to take from a vintage, and how.

    Attributes:
        series: none means all that the vintage has, but for those in `exclude`.
        scale: `auto` takes logs where the transformation code does, and of the series in `logs`.
        window: the length of a rolling window in rows, or None for an expanding one.
        start: the earliest month to use.
        stationary: what to do with series whose verdict is `stationary`.
        suspects: what to do with series that have a suspect value in the vintage.
    """

    series: tuple[str, ...]
    scale: Literal["levels", "logs", "auto"] = "levels"
    window: int | None = None
    start: date | None = None
    stationary: Literal["keep", "drop"] = "keep"
    suspects: Literal["keep", "drop"] = "keep"
    exclude: tuple[str, ...] = ()
    logs: tuple[str, ...] = ()

    def list_dropped(self, file: FileRecord) -> frozenset[str]:
        """The series to leave out of this file's panel for their suspect values."""
        return file.suspect_series if self.suspects == "drop" and file.suspect_series else frozenset()


@dataclass(frozen=True)
class Definition:
    """All that decides an analysis's results but the data, as JSON, and its hash."""

    settings: str
    settings_hash: str


@dataclass(frozen=True)
class Study:
    """An analysis without settings is not wanted. The name is a label: equal definitions share their results."""

    name: str
    panel: PanelRules
    hurst: Settings | None = field(default_factory=Settings)
    cointegration: CointegrationSettings | None = field(default_factory=CointegrationSettings)

    @property
    def hurst_version(self) -> str:
        assert self.hurst
        return f"{METHOD_VERSIONS[self.hurst.method]}.{PANEL_RULES_VERSION}"

    @cached_property
    def definitions(self) -> dict[str, Definition]:
        """Of the panel, and of each analysis that is wanted."""
        found = {"panel": self._define(f"0.{PANEL_RULES_VERSION}", None)}
        if self.hurst:
            fields = _pick(self.hurst, ("method", *METHOD_SETTINGS[self.hurst.method]))
            found["hurst"] = self._define(self.hurst_version, fields)
        if self.cointegration:  # its own version is stored beside its key
            fields = _pick(self.cointegration, ("draws", "seed", "level"), if_set=("trend", "seasons"))
            found["cointegration"] = self._define(f"1.{PANEL_RULES_VERSION}", fields, _AS_RELEASED)
        return found

    def _define(
        self, version: str, settings: dict[str, Any] | None, hashed_too: dict[str, Any] | None = None
    ) -> Definition:
        panel = _pick(
            self.panel, ("series", "scale", "window", "start", "stationary"), if_set=("suspects", "exclude", "logs")
        )
        panel["series"] = self.panel.series or "all"
        text, hashed = (
            json.dumps(panel | {"settings": fields}, sort_keys=True, default=date.isoformat)
            for fields in (settings, settings and settings | (hashed_too or {}))
        )
        return Definition(text, hashlib.sha256(f"{version} {hashed}".encode()).hexdigest()[:16])

    def identify(self, analysis: str, file: FileRecord) -> str | None:
        """A result's key, as the view `current_keys` makes it. None if it is not wanted, or waits for suspects."""
        if analysis not in self.definitions:
            return None
        key = f"{file.file_id}/{self.definitions[analysis].settings_hash}"
        if self.panel.suspects == "keep":
            return key
        if file.suspect_series is None:
            return None
        return f"{key}/{hashlib.sha256(','.join(sorted(file.suspect_series)).encode()).hexdigest()[:8]}"

    @classmethod
    def from_json(cls, name: str, text: str, is_tested: bool = False, test: str | None = None) -> "Study":
        """From a row of the view `studies`, and the test's own definition. Format 2 had none, and used robust's."""
        fields = json.loads(text)
        hurst = (given := fields.pop("settings")) and Settings(**given | {"octaves": tuple(given["octaves"])})
        start = fields["start"] and date.fromisoformat(fields["start"])
        lists: dict[str, Any] = {key: tuple(value) for key, value in fields.items() if isinstance(value, list)}
        lists.setdefault("series", ())
        panel = PanelRules(**fields | lists | {"start": start})
        if test:
            return cls(name, panel, hurst, CointegrationSettings(**json.loads(test)["settings"]))
        if is_tested and hurst.level * (MOST_DRAWS + 1) >= 1:
            return cls(name, panel, hurst, CointegrationSettings(min(hurst.draws, MOST_DRAWS), hurst.seed, hurst.level))
        return cls(name, panel, hurst, None)
