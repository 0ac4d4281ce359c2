"""A vintage: the file that it came in, and what that file holds."""

from dataclasses import dataclass, field
from datetime import date

from hurstwatch.datasets.table import Table


@dataclass(frozen=True)
class FileRecord:
    """A file's identity and provenance. Only a file that is unread or unreadable can lack a vintage or a hash.

    Attributes:
        suspect_series: the series with a suspect value, once the store knows them.
    """

    vintage: date | None
    file_hash: str | None
    file_name: str
    origin: str
    is_reissue: bool = False
    is_inferred: bool = False
    suspect_series: frozenset[str] | None = field(default=None, compare=False)

    @property
    def file_id(self) -> str:
        return f"{self.label}:{self.file_hash[:16] if self.file_hash else self.file_name}"

    @property
    def label(self) -> str:
        return f"{self.vintage:%Y-%m}" if self.vintage else "unknown"

    def displaces(self, current: "FileRecord | None") -> bool:
        """A new file becomes current unless it ranks lower: re-issues, then dated names, then undated ones."""
        return not current or (self.is_reissue, not self.is_inferred) >= (current.is_reissue, not current.is_inferred)


class Vintage:
    """A file, read. It is no dataclass because Prefect would walk through every month of the table at every stage."""

    def __init__(self, file: FileRecord, table: Table) -> None:
        self.file = file
        self.table = table
