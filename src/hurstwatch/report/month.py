"""What a vintage has to say, in a few lines: the opening of the report, of a message and of a run's summary."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.report.hurst import describe_moves
from hurstwatch.report.pairs import describe_map
from hurstwatch.report.watch import Watch, count_state, describe_breaks, describe_furthest, read_watch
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
    is_first: bool
    watched: list[Watch]
    alerts: list[Alert]
    topics: dict[str, str]

    def describe_headline(self) -> str:
        if not self.watched:
            return f"Vintage {self.vintage:%Y-%m}"
        told = [alert["detail"] for alert in self.alerts if alert["alert"] == "watch"]
        news = " A new break." if any(detail.startswith("Broken") for detail in told) else " No new break."
        return (
            f"Vintage {self.vintage:%Y-%m}.{'' if self.is_first else news} Of {count(len(self.watched), 'relation')}, "
            f"{count_state(self.watched, 'broken')} and {count_state(self.watched, 'stretched')}."
        )

    def list_notable(self) -> list[Watch]:
        """A few relations to draw, each once: the user's own, then the broken and the furthest out."""
        by_name: dict[str, Watch] = {}
        for one in sorted(self.watched, key=lambda one: not one.is_users):
            by_name.setdefault(one.row["relation"], one)
        return list(by_name.values())[:_MOST_DRAWN]

    def list_lines(self) -> list[str]:
        return [f"{heading}: {text}" for heading, text in self.topics.items()]


def _describe_standstill(connection: Connection, vintage: date, dataset: Dataset) -> str:
    """If a vintage has no new row, as two in three have where a row is a quarter."""
    query = """
        SELECT now.last_month, count(*) FILTER (n_revised > 0) AS n_revised
        FROM vintages AS now JOIN files AS before ON before.file_id = previous_file_id
        JOIN revisions ON revisions.vintage = now.vintage
        WHERE now.vintage = ? AND now.last_month = before.last_month GROUP BY ALL"""
    return "".join(
        f"{vintage:%Y-%m} ends in {dataset.frequency.spell(row['last_month'])}, as the vintage before did. Its news is "
        f"revisions, to {row['n_revised']} series, and late values."
        for row in fetch_records(connection, query, [vintage])
    )


def read_month(connection: Connection, vintage: date, dataset: Dataset, alerts: list[Alert]) -> Month:
    alerts = [alert for alert in alerts if alert["vintage"] == vintage]
    watched = read_watch(connection, vintage, dataset)
    is_first = not fetch_records(connection, "SELECT 1 FROM vintages WHERE vintage < ? LIMIT 1", [vintage])
    breaks = [alert["detail"] for alert in alerts if alert["alert"] == "watch"] or ["None new."] * (not is_first)
    moved = list(dict.fromkeys(alert["study"] for alert in alerts if alert["alert"] == "move"))
    topics = {
        f"No new {dataset.frequency.unit}": _describe_standstill(connection, vintage, dataset),
        "Breaks": describe_breaks(watched, breaks) if watched else "",
        "Furthest out of line": describe_furthest(watched) if watched else "",
        "Hurst distributions": describe_moves(connection, vintage, moved),
        "Map": describe_map(connection, vintage),
    }
    return Month(vintage, is_first, watched, alerts, {heading: text for heading, text in topics.items() if text})
