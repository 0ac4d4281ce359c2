"""What the stages find in one file."""

from collections import UserDict
from dataclasses import dataclass, field
from datetime import date
from typing import TypeVar

from hurstwatch.cointegration.result import Cointegration
from hurstwatch.cointegration.stationarity import Screening
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.studies.changes import Split
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.study import Study
from hurstwatch.validation.checks import Check
from hurstwatch.validation.revisions import Revision
from hurstwatch.validation.suspects import Suspect
from hurstwatch.validation.vintage import Vintage
from hurstwatch.wrmsm import Estimate

T = TypeVar("T")

# Prefect draws an edge when it recognises one task's result among another's arguments. It takes lists, dicts and
# dataclasses apart to do so, which is slow and can draw false edges. It leaves these two whole.


class PerStudy(UserDict[Study, T]):
    """Something for each study. A string in its place is the reason for having none."""


class PerSeries(UserDict[str, T]):
    """Something for each series."""


@dataclass(frozen=True)
class Stationarity:
    """ADF and KPSS on one series, and the months that they saw."""

    first_month: date | None
    n_months: int
    screening: Screening


@dataclass(frozen=True)
class Comparison:
    """How the data differs from the vintage before."""

    revisions: PerSeries[Revision]
    checks: list[Check]


@dataclass(frozen=True)
class VintageResults:
    """All that a run learnt of one file. What the store had already is None, or empty.

    Attributes:
        content: the file's bytes, if they could be had.
        failure: why the file is set aside or, if it is stored already, why the work on it failed.
        previous: the file that `suspects`, `comparison` and `changes` hold this one against.
    """

    file: FileRecord
    content: bytes | None
    vintage: Vintage | None = None
    failure: str | None = None
    previous: FileRecord | None = None
    suspects: PerSeries[list[Suspect]] | None = None
    comparison: Comparison | None = None
    stationarity: PerSeries[Stationarity] | None = None
    panels: PerStudy[Panel] = field(default_factory=PerStudy)
    estimates: PerStudy[Estimate | str] = field(default_factory=PerStudy)
    cointegration: PerStudy[Cointegration | str] = field(default_factory=PerStudy)
    changes: PerStudy[Split] = field(default_factory=PerStudy)
