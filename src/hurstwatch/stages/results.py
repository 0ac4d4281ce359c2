"""What the stages find in one file."""

from collections import UserDict
from dataclasses import dataclass
from typing import Any

from hurstwatch.base.errors import HurstwatchError
from hurstwatch.datasets.vintage import FileRecord, Vintage
from hurstwatch.stages.stage import S, T
from hurstwatch.storage.rows import Rows


class StageError(HurstwatchError, RuntimeError):
    """A stage needs a result that an earlier one failed to give. The message is that failure's."""


class Found(UserDict[S, T]):
    """One stage's results by subject, with their rows, and the error of each subject that has none.

    Prefect draws an edge when it recognises one task's result among another's arguments. It takes lists, dicts and
    dataclasses apart to do so, which is slow and can draw false edges. It leaves this whole.
    """

    def __init__(self) -> None:
        super().__init__()
        self.rows = Rows()
        self.errors: dict[S, str] = {}

    def __missing__(self, subject: S) -> T:
        raise StageError(self.errors[subject])


@dataclass(frozen=True)
class VintageResults:
    """All that a run learnt of one file.

    Attributes:
        content: the file's bytes, if they could be had.
        failure: why the file is set aside or, if it is stored already, why it could not be read again.
        is_foreign: the failure is that it belongs to another data set.
    """

    file: FileRecord
    content: bytes | None
    vintage: Vintage | None = None
    found: tuple[Found[Any, Any], ...] = ()
    failure: str | None = None
    is_foreign: bool = False

    def __post_init__(self) -> None:
        """Only their rows are stored. The results themselves would be megabytes to send and to hold."""
        for found in self.found:
            found.clear()
