"""What a stage is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.storage.rows import Rows
from hurstwatch.studies.map_rules import MapRules
from hurstwatch.studies.study import Study
from hurstwatch.studies.watchlist import Watched
from hurstwatch.validation.suites import Suite

S = TypeVar("S")
T = TypeVar("T")


@dataclass(frozen=True)
class Choices:
    """What the user has in force."""

    dataset: Dataset
    studies: Sequence[Study]
    watchlist: Sequence[Watched]
    map_rules: MapRules | None
    suites: Sequence[Suite]


@dataclass(frozen=True)
class Work(Generic[S]):
    """One stage's work on one file, for one subject, such as a study or a suite. None is the file as a whole."""

    file: FileRecord
    previous: FileRecord | None
    subject: S

    @property
    def pair(self) -> dict[str, str | None]:
        """The two files, as columns."""
        return {"file_id": self.file.file_id, "previous_file_id": self.previous.file_id if self.previous else None}


@dataclass(frozen=True)
class Stage(Generic[S, T]):
    """A kind of result. The table `stage_runs` says which keys are done, under which version.

    Attributes:
        version: raise it when the results change, and the next run computes them again. The old rows stay.
        subjects: what the stage works on, in each file.
        identify: a piece of work's key; None if there is nothing to do, or not yet. Equal keys share one result.
        tabulate: a result as rows, given its work and its key.
        looks_back: whether it needs the vintage before.
    """

    name: str
    version: int
    subjects: Callable[[Choices], Sequence[S]]
    identify: Callable[[Work[S]], str | None]
    tabulate: Callable[[Work[S], str, T], Rows]
    looks_back: bool = False


def whole_file(choices: Choices) -> Sequence[None]:
    return [None]


def each_study(choices: Choices) -> Sequence[Study]:
    return choices.studies
