"""Where the product keeps things: all of it beside the database."""

from pathlib import Path

from hurstwatch.sources.folders import WORKSPACE_SUFFIX


def locate_workspace(db: Path) -> Path:
    """The folder for locks, downloads and Prefect's home. It can be deleted whenever nothing is running."""
    return db.with_name(db.name + WORKSPACE_SUFFIX)


def locate_report(db: Path, kind: str = "report") -> Path:
    return db.with_name(f"{db.stem}-{kind}.html")


def is_report_stale(db: Path) -> bool:
    report = locate_report(db)
    return not report.exists() or not db.exists() or report.stat().st_mtime < db.stat().st_mtime
