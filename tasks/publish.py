"""Stage 7: store whole vintages, a batch at a time, and refresh the report."""

from pathlib import Path

from hurstwatch.report.page import write_report
from hurstwatch.storage.rows import Rows
from hurstwatch.storage.writer import Writer
from hurstwatch.tasks.stage import stage


@stage("publish {label}")
def publish(label: str, writer: Writer, rows: Rows) -> None:
    writer.commit(rows)


@stage("report")
def report(db: Path, target: Path) -> None:
    write_report(db, target)
