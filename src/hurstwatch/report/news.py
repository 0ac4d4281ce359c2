"""What there is to tell a user who is not looking: new vintages, and troubles."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from hurstwatch.base.months import describe_months
from hurstwatch.report.findings import describe_run
from hurstwatch.report.status import describe_failures, describe_overdue, list_set_aside, list_vintages
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.queries import fetch_records
from hurstwatch.storage.workspace import locate_report

Troubles = dict[str, str]
"""Bad news in words, each under a key that stays the same for as long as it is the same trouble."""

CRASH: Troubles = {
    "crash": "A run was cut short: it was killed or interrupted, or the machine went down. What was stored is whole, "
    "and the next run carries on from it. If it recurs, check the memory and try fewer --workers."
}

_NO_REASON = "its output has the error. Check the free memory, and run again."
_MOST_TROUBLES = 5
_MOST_FINDINGS = 25
_LONGEST_LINE = 600


@dataclass(frozen=True)
class Message:
    title: str
    body: str
    is_bad: bool = False


TEST_MESSAGE = Message("hurstwatch: test", "This is a test. News of vintages and failures will come to this address.")


@dataclass(frozen=True)
class Edition:
    """A vintage as it was stored. A re-issue is another edition, with another key."""

    key: str
    vintage: date
    is_new: bool
    is_replacement: bool


def list_editions(connection: Connection, since: datetime, told: list[str]) -> list[Edition]:
    """The current files that runs have stored from that time (in UTC) on, but for those whose keys are `told`.

    One is both new and a replacement if it came before the user had heard of the file that it replaces.
    """
    query = """
        SELECT vintage, version, run_at,
            vintage IN (SELECT vintage FROM files JOIN runs USING (run_id) WHERE runs.run_at < $1) AS is_old
        FROM vintages WHERE run_at >= $1 ORDER BY vintage"""
    editions = []
    for row in fetch_records(connection, query, [since]):
        label = f"{row['vintage']:%Y-%m}"
        key = f"{label} v{row['version']} {row['run_at']}"
        if key not in told:
            is_replacement = row["version"] > 1
            is_heard_of = row["is_old"] or any(earlier.startswith(label) for earlier in told)
            editions.append(Edition(key, row["vintage"], not (is_replacement and is_heard_of), is_replacement))
    return editions


def describe_editions(connection: Connection, editions: list[Edition]) -> list[str]:
    """Which vintages are new, then their findings, alerts and suspects."""
    if not editions:
        return []
    new = [edition.vintage for edition in editions if edition.is_new]
    replaced = [edition.vintage for edition in editions if edition.is_replacement]
    lines = [
        f"{heading} vintage{'s' * (len(vintages) > 1)}: {describe_months(vintages)}."
        for heading, vintages in (("New", new), ("Re-issued", replaced))
        if vintages
    ]
    return lines + describe_run(connection, [edition.vintage for edition in editions], is_brief=True)


def find_troubles(connection: Connection, today: date) -> Troubles:
    """The files that are set aside, the stages that failed, and data that is overdue."""
    troubles = {f"set aside {what}": f"Set aside {what}: {why}" for what, why in list_set_aside(connection)}
    troubles |= {f"failed {line.partition(' (')[0]}": line for line in describe_failures(connection)}
    if overdue := describe_overdue(connection, today):
        troubles[f"overdue after {max(list_vintages(connection), default=None)}"] = overdue
    return troubles


def describe_failure(reason: str) -> Troubles:
    """Failures that differ only in their numbers, such as a process's id or the seconds waited, are one trouble."""
    return {"failure " + re.sub(r"\w*\d\w*", "#", reason): f"The run stopped: {reason or _NO_REASON}"}


def _shorten(lines: list[str], most: int) -> list[str]:
    """Leave out the middle, since the findings begin with the vintages and end with the alerts."""
    if len(lines) > most:
        half = most // 2
        lines = [*lines[:half], f"… {len(lines) - 2 * half} more lines …", *lines[-half:]]
    return [line if len(line) <= _LONGEST_LINE else line[:_LONGEST_LINE] + "…" for line in lines]


def compose_message(db: Path, news: list[str], standing: list[str], past: list[str]) -> Message:
    """Troubles that stand come first, since a long message may come in parts. Those that are over come last."""
    lines = _shorten(standing, _MOST_TROUBLES) + _shorten(news, _MOST_FINDINGS)
    lines += _shorten([f"Earlier, and over now: {trouble}" for trouble in past], _MOST_TROUBLES)
    report = locate_report(db)
    lines.append(f"Report: {report}" if news and report.exists() else f"Database: {db}")
    subjects = [news[0].rstrip(".")[:80]] if news else []
    subjects += ["Needs attention"] if standing else []
    return Message(f"hurstwatch: {'. '.join(subjects) or 'Running again'}", "\n".join(lines), bool(standing))
