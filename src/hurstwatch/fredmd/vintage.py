"""A vintage: the file that it came in, and what that file holds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hurstwatch.fredmd.checks import Check
    from hurstwatch.fredmd.suites import Suite
    from hurstwatch.fredmd.table import Table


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
    """A file, read. Once validated it carries the outcomes of the built-in checks and of users' suites.

    It is no dataclass because Prefect would walk through every month of the table at every stage.
    """

    def __init__(
        self,
        file: FileRecord,
        table: "Table",
        checks: "Sequence[Check]" = (),
        suite_checks: "Mapping[Suite, Sequence[Check]] | None" = None,
    ) -> None:
        self.file = file
        self.table = table
        self.checks = checks
        self.suite_checks = suite_checks or {}

    @property
    def errors(self) -> list[str]:
        checks = [*self.checks, *(check for outcomes in self.suite_checks.values() for check in outcomes)]
        return [check.detail for check in checks if check.severity == "error" and not check.passed]
