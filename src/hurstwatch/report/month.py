"""What a vintage has to say, in a few lines: the opening of the report, of a message and of a run's summary."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.report.hurst import describe_moves
from hurstwatch.report.pairs import describe_map
from hurstwatch.report.watch import (
    Watch,
    count_state,
    describe_breaks,
    describe_furthest,
    judge_news,
    list_current,
    read_watch,
)
from hurstwatch.report.wording import count
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.queries import fetch_records

Alert = dict[str, Any]

_MOST_DRAWN = 4


def read_alerts(connection: Connection) -> list[Alert]:
    """Oldest first. The paper's method has no test, and its count of modes comes and goes with noise: no headline."""
    query = """
        FROM alerts WHERE NOT (alert = 'count' AND study IN (SELECT study FROM trend WHERE method = 'paper'))
        ORDER BY ALL"""
    return fetch_records(connection, query)


@dataclass(frozen=True)
class Month:
    """`topics` has a few sentences under each heading that there is something to say of."""

    vintage: date
    watched: list[Watch]
    alerts: list[Alert]
    topics: dict[str, str]

    def describe_headline(self) -> str:
        if not (current := list_current(self.watched)):
            return f"Vintage {self.vintage:%Y-%m}"
        news = judge_news(current, _list_breaks(self.alerts))
        states = f"{count_state(current, 'broken')} and {count_state(current, 'stretched')}"
        return f"Vintage {self.vintage:%Y-%m}. {news} Of {count(len(current), 'relation')}, {states}."

    def list_notable(self) -> list[Watch]:
        """A few relations to draw: the user's own, then the two newest breaks and the furthest out."""
        current = list_current(self.watched)
        older = [one for one in current if one.is_broken][_MOST_DRAWN // 2 :]
        return sorted(current, key=lambda one: (not one.is_users, one in older))[:_MOST_DRAWN]

    def list_lines(self) -> list[str]:
        return [f"{heading}: {text}" for heading, text in self.topics.items()]


def _describe_standstill(connection: Connection, vintage: date, dataset: Dataset) -> str:
    """If a vintage has no new row, as two in three have where a row is a quarter."""
    query = """
        SELECT now.last_month, count(*) FILTER (n_revised > 0) AS n_revised
        FROM vintages AS now JOIN files AS before ON before.file_id = previous_file_id
        JOIN revisions ON revisions.vintage = now.vintage
        WHERE now.vintage = ? AND now.last_month = before.last_month GROUP BY ALL"""
    for row in fetch_records(connection, query, [vintage]):
        news = f"Its news is revisions, to {row['n_revised']} series, and late values."
        return (
            f"{vintage:%Y-%m} ends in {dataset.frequency.spell(row['last_month'])}, as the vintage before did. "
            f"{news if row['n_revised'] else 'No value was revised.'}"
        )
    return ""


def _list_breaks(alerts: list[Alert]) -> list[str]:
    return [alert["detail"] for alert in alerts if alert["alert"] == "watch"]


def read_month(connection: Connection, vintage: date, dataset: Dataset, alerts: list[Alert] | None = None) -> Month:
    """Give `alerts` if they are at hand. Otherwise only the two kinds that the topics need are read."""
    if alerts is None:
        alerts = fetch_records(connection, "FROM alerts WHERE alert IN ('move', 'watch')")
    alerts = [alert for alert in alerts if alert["vintage"] == vintage]
    watched = read_watch(connection, vintage, dataset)
    current = list_current(watched)
    moved = list(dict.fromkeys(alert["study"] for alert in alerts if alert["alert"] == "move"))
    topics = {
        f"No new {dataset.frequency.unit}": _describe_standstill(connection, vintage, dataset),
        "Breaks": describe_breaks(current, _list_breaks(alerts)) if current else "",
        "Furthest out of line": describe_furthest(current),
        "Hurst distributions": describe_moves(connection, vintage, dataset, moved),
        "Map": describe_map(connection, vintage),
    }
    return Month(vintage, watched, alerts, {heading: text for heading, text in topics.items() if text})
