"""What the database already holds, as far as a run needs it to decide what is left to do."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from hurstwatch.storage.connection import Connection, connect, is_present


@dataclass(frozen=True)
class FileRecord:
    """A file's identity and provenance. Only an unreadable file can lack a vintage or a hash."""

    vintage: date | None
    file_hash: str | None
    file_name: str
    origin: str
    is_reissue: bool = False
    is_inferred: bool = False

    @property
    def file_id(self) -> str:
        return f"{self.label}:{self.file_hash[:16] if self.file_hash else self.file_name}"

    @property
    def label(self) -> str:
        return f"{self.vintage:%Y-%m}" if self.vintage else "unknown"

    def identify_result(self, settings_hash: str) -> str:
        return f"{self.file_id}/{settings_hash}"

    def displaces(self, current: "FileRecord | None") -> bool:
        """A new file becomes current unless it ranks lower: re-issues, then dated names, then undated ones."""
        return not current or (self.is_reissue, not self.is_inferred) >= (current.is_reissue, not current.is_inferred)


@dataclass(frozen=True)
class StudyRecord:
    """A study's latest choice. The settings are None once it is retired."""

    version: int
    settings_hash: str | None
    settings: str | None


@dataclass(frozen=True)
class Inventory:
    """Keys of everything stored.

    Attributes:
        files: accepted files by id, in order of arrival.
        rejections: the last reason for each file that is set aside.
        wanted_again: vintages with a file set aside that nothing has replaced.
        results: for each result, whether it holds an estimate and not a reason for having none.
        compared: pairs of (file, file before) and of (result, result before).
    """

    files: dict[str, FileRecord]
    current: dict[date, FileRecord]
    versions: dict[date, int]
    rejections: dict[str, str]
    wanted_again: set[date]
    studies: dict[str, StudyRecord]
    results: dict[str, bool]
    compared: set[tuple[str, str]]


def read_inventory(connection: Connection) -> Inventory:
    def fetch(query: str) -> list[Any]:
        return connection.execute(query).fetchall()

    columns = "vintage, file_hash, file_name, origin, is_reissue, is_inferred"
    records = [FileRecord(*row) for row in fetch(f"SELECT {columns} FROM files ORDER BY run_id, file_id")]
    files = {record.file_id: record for record in records}
    chosen = fetch("SELECT vintage, file_id, version FROM vintages ORDER BY vintage")
    refused = fetch("SELECT file_id, reason, vintage, is_replaced FROM set_aside")
    studies = fetch("SELECT study, version, settings_hash, settings FROM study_choices ORDER BY version, study")
    return Inventory(
        files=files,
        current={vintage: files[file_id] for vintage, file_id, _ in chosen},
        versions={vintage: version for vintage, _, version in chosen},
        rejections={file_id: reason for file_id, reason, *_ in refused},
        wanted_again={vintage for *_, vintage, replaced in refused if vintage and not replaced},
        studies={study: StudyRecord(*rest) for study, *rest in studies},
        results=dict(fetch("SELECT result_id, reason IS NULL FROM results")),
        compared=set(
            fetch(
                "SELECT file_id, previous_file_id FROM file_revisions"
                " UNION SELECT result_id, previous_result_id FROM result_changes"
            )
        ),
    )


def take_inventory(db: Path) -> Inventory:
    with connect(db) as connection:
        return read_inventory(connection)


def read_series_names(db: Path) -> set[str]:
    if not is_present(db):
        return set()
    with connect(db) as connection:
        return {name for (name,) in connection.execute("SELECT DISTINCT series FROM file_series").fetchall()}


def count_replicates(connection: Connection) -> dict[str, int]:
    """How many panels have been simulated for each design."""
    return dict(connection.execute("SELECT design_id, max(replicate) + 1 FROM simulation_runs GROUP BY ALL").fetchall())
