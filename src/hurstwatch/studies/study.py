"""A study: which series, cut how, estimated by which method."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from datetime import date
from functools import cached_property
from typing import Literal

from hurstwatch.base.errors import HurstwatchError
from hurstwatch.datasets.catalogue import PAPER_SERIES
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.wrmsm.settings import METHOD_SETTINGS, METHOD_VERSIONS, Settings

PANEL_RULES_VERSION = 1
"""Raise this whenever `cut_panel` changes what it gives: stored results are keyed by it."""


class StudyError(HurstwatchError, ValueError):
    """A study is wrongly described. The message names the place and the remedy."""

    exit_status = 2


@dataclass(frozen=True)
class Study:
    """The name is a label: two studies with the same settings share their results.

    Attributes:
        window: the length of a rolling window in months, or None for an expanding one.
        start: the earliest month to use.
        stationary: what to do with series whose verdict is `stationary`.
        suspects: what to do with series that have a suspect value in the vintage.
        cointegration: whether the panel is tested for it. That changes no Hurst estimate, and so no key.
    """

    name: str
    series: tuple[str, ...] = PAPER_SERIES
    scale: Literal["levels", "logs"] = "levels"
    window: int | None = None
    start: date | None = None
    stationary: Literal["keep", "drop"] = "keep"
    settings: Settings = field(default_factory=Settings)
    suspects: Literal["keep", "drop"] = "keep"
    cointegration: bool = True

    def to_json(self) -> str:
        """Everything that decides a result, and nothing else."""
        fields = asdict(self)
        del fields["name"], fields["cointegration"]
        if self.suspects == "keep":  # so that the keys of format 1, which had no such setting, still hold
            del fields["suspects"]
        method = self.settings.method
        fields["settings"] = {key: fields["settings"][key] for key in ("method", *METHOD_SETTINGS[method])}
        return json.dumps(fields, sort_keys=True, default=date.isoformat)

    @classmethod
    def from_json(cls, name: str, text: str, cointegration: bool = True) -> "Study":
        fields = json.loads(text)
        fields["series"] = tuple(fields["series"])
        fields["start"] = fields["start"] and date.fromisoformat(fields["start"])
        fields["settings"] = Settings(**fields["settings"] | {"octaves": tuple(fields["settings"]["octaves"])})
        return cls(name, **fields, cointegration=cointegration)

    @property
    def method_version(self) -> str:
        return f"{METHOD_VERSIONS[self.settings.method]}.{PANEL_RULES_VERSION}"

    @cached_property
    def settings_hash(self) -> str:
        return hashlib.sha256(f"{self.method_version} {self.to_json()}".encode()).hexdigest()[:16]

    def list_dropped(self, file: FileRecord) -> frozenset[str]:
        """The series to leave out of this file's panel for their suspect values."""
        return file.suspect_series if self.suspects == "drop" and file.suspect_series else frozenset()

    def identify_result(self, file: FileRecord) -> str | None:
        """The key of a file's result, as the view `current_results` makes it. None while it waits for suspects."""
        key = f"{file.file_id}/{self.settings_hash}"
        if self.suspects == "keep":
            return key
        if file.suspect_series is None:
            return None
        return f"{key}/{hashlib.sha256(','.join(sorted(file.suspect_series)).encode()).hexdigest()[:8]}"


BUILT_IN = (
    Study("paper", settings=Settings("paper"), cointegration=False),
    Study("robust", settings=Settings("robust")),
)
