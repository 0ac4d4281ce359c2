"""The findings of a run, for its summary and its message."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from hurstwatch.report.hurst import describe_estimates, describe_skipped
from hurstwatch.report.month import Alert, read_alerts, read_month
from hurstwatch.report.relations import describe_untested, read_answers
from hurstwatch.report.suspects import describe_suspects
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.storage.queries import fetch_records

_MOST_ALERTS = 4


def _describe_warnings(connection: Connection, vintages: Sequence[date]) -> list[str]:
    query = "SELECT * FROM checks WHERE NOT passed AND list_contains(CAST(? AS DATE[]), vintage) ORDER BY ALL"
    warnings = fetch_records(connection, query, [list(vintages)])
    # Differenced data spoils every number, so that warning is never folded into a count.
    shown = warnings if len(warnings) <= 3 else [row for row in warnings if row["name"] == "levels"][:3]
    lines = [f"Warning, {row['vintage']:%Y-%m}: {row['detail']}" for row in shown]
    if len(shown) < len(warnings):
        lines.append(f"{len(warnings)} warnings: SELECT * FROM checks WHERE NOT passed")
    return lines


def _describe_alerts(alerts: list[Alert], vintages: Sequence[date]) -> list[str]:
    """Studies with the same alert share a line. The newest vintage's breaks have been told already."""
    studies, told = defaultdict[tuple[date, str], list[str]](list), ("watch", max(vintages))
    for alert in alerts:
        if alert["vintage"] in vintages and (alert["alert"], alert["vintage"]) != told:
            studies[alert["vintage"], alert["detail"]].append(alert["study"])
    lines = [f"Alert, {vintage:%Y-%m} {', '.join(names)}: {detail}" for (vintage, detail), names in studies.items()]
    if len(lines) > _MOST_ALERTS:
        return [f"The newest {_MOST_ALERTS} alerts follow; for all: SELECT * FROM alerts", *lines[-_MOST_ALERTS:]]
    return lines


def describe_run(
    connection: Connection, stored: Sequence[date], updated: Sequence[date] = (), is_brief: bool = False
) -> list[str]:
    """The news of the newest vintage that a run touched and its results; then all suspects, warnings and alerts.

    Args:
        is_brief: for a message. It has one line for each result, and none for the sectors.
    """
    if not (vintages := [*stored, *updated]):
        return []
    newest, dataset, alerts = max(vintages), read_dataset(connection), read_alerts(connection)
    answers = read_answers(connection, newest)
    return [
        *read_month(connection, newest, dataset, alerts).list_lines(),
        *(answer.summarise_briefly() if is_brief else answer.summarise() for answer in answers),
        *describe_untested(connection, newest),
        *describe_estimates(connection, newest, dataset, with_sectors=not is_brief),
        *describe_skipped(connection, vintages),
        *describe_suspects(connection, vintages),
        *_describe_warnings(connection, stored),
        *_describe_alerts(alerts, vintages),
    ]
