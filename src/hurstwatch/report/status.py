"""The state of the store: what it has, what it lacks, and whether the data is overdue."""

from datetime import date

from hurstwatch.base.months import add_months, describe_months, list_months
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.report.hurst import describe_estimates, describe_skipped
from hurstwatch.report.month import read_month
from hurstwatch.report.relations import describe_untested, read_answers
from hurstwatch.report.suspects import describe_suspects
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.storage.queries import fetch_records


def list_vintages(connection: Connection) -> list[date]:
    return [row["vintage"] for row in fetch_records(connection, "SELECT vintage FROM vintages ORDER BY 1")]


def describe_gaps(vintages: list[date], dataset: Dataset) -> str:
    if not dataset.site:
        return "unknown, as there is no calendar"
    missing = set(list_months(vintages[0], vintages[-1])) - set(vintages) if vintages else set()
    return describe_months(sorted(missing)) or "none"


def list_set_aside(connection: Connection) -> list[tuple[str, str]]:
    """What is set aside and not yet replaced, and why. A file of no vintage goes once a later one is stored."""
    query = """
        SELECT file_name, reason, list(vintage ORDER BY vintage) AS vintages FROM set_aside
        WHERE NOT is_replaced AND (vintage IS NOT NULL OR run_id >= (SELECT coalesce(max(run_id), 0) FROM files))
        GROUP BY ALL ORDER BY vintages, file_name"""
    return [
        (
            f"{describe_months(list(filter(None, row['vintages'])))} ({row['file_name']})".strip(),
            row["reason"],
        )
        for row in fetch_records(connection, query)
    ]


def describe_failures(connection: Connection) -> list[str]:
    """A line for each stage and study that failed in the last run."""
    query = """
        SELECT stage, subject, list(vintage ORDER BY vintage) AS vintages, arg_max(reason, vintage) AS reason
        FROM failures GROUP BY ALL ORDER BY ALL"""
    return [
        f"The stage {row['stage']} failed{f' for {subject}' if (subject := row['subject']) else ''} in "
        f"{describe_months(row['vintages'])} ({row['reason']}). The data and the other results are stored, and "
        "every run tries again. If it keeps failing, please report that."
        for row in fetch_records(connection, query)
    ]


def is_simulated(connection: Connection) -> bool:
    return bool(fetch_records(connection, "SELECT 1 FROM vintages WHERE file_name LIKE 'simulated-%' LIMIT 1"))


def _find_awaited(connection: Connection) -> tuple[date, date] | None:
    """The vintage after the newest, and the day by which it is due. Without a publisher's calendar, none is."""
    vintages, site = list_vintages(connection), read_dataset(connection).site
    if not vintages or not site or is_simulated(connection):
        return None
    return add_months(vintages[-1], 1), add_months(vintages[-1], 2).replace(day=site.due_day)


def describe_overdue(connection: Connection, today: date) -> str | None:
    """A sentence if the next vintage is late, the same on every day until it arrives."""
    awaited = _find_awaited(connection)
    return (
        f"The data is overdue: {awaited[0]:%Y-%m} was due by {awaited[1]}." if awaited and today > awaited[1] else None
    )


def describe_status(connection: Connection, today: date) -> str:
    dataset = read_dataset(connection)
    lines = [
        f"SIMULATED DATA, not {dataset.title}."
        if is_simulated(connection)
        else f"Data set: {dataset.title} ({dataset.frequency.name})"
    ]
    if vintages := list_vintages(connection):
        lines.append(f"Newest vintage: {vintages[-1]:%Y-%m} ({len(vintages)} stored, from {vintages[0]:%Y-%m})")
        if overdue := describe_overdue(connection, today):
            lines.append(f"{overdue} Try `hurstwatch run`.")
        elif awaited := _find_awaited(connection):
            lines.append(f"The data is up to date: {awaited[0]:%Y-%m} is due by {awaited[1]}.")
        lines.append(f"Gaps: {describe_gaps(vintages, dataset)}")
    else:
        lines.append("No vintage is stored yet. Try `hurstwatch run` or `hurstwatch backfill`.")
    refused = list_set_aside(connection)
    lines += [f"Set aside: {len(refused) or 'none'}", *(f"  {what}: {why}" for what, why in refused)]
    lines += describe_failures(connection)
    if vintages:
        newest = vintages[-1]
        lines += read_month(connection, newest, dataset).list_lines()
        lines += [answer.summarise(with_titles=True) for answer in read_answers(connection, newest)]
        lines += describe_untested(connection, newest) + describe_estimates(connection, newest, dataset)
        lines += describe_skipped(connection) + describe_suspects(connection, vintages[-1:])
    for run in fetch_records(connection, "SELECT * FROM runs ORDER BY run_id DESC LIMIT 1"):
        lines.append(f"Last change: run {run['run_id']} ({run['command']}), {run['run_at']:%Y-%m-%d %H:%M} UTC")
    return "\n".join(lines)
