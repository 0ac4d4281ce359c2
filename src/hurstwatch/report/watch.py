"""How the relations stand in one vintage, in plain words."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.report.wording import count, join_some, show_signed
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.queries import fetch_records

_MOST_NAMED = 2


@dataclass(frozen=True)
class Watch:
    """A row of the views `watch` and `watch_changes`, with its words."""

    row: dict[str, Any]
    dataset: Dataset

    @property
    def is_users(self) -> bool:
        if self.row["source"] == "watchlist":
            return self.row["relation"] not in self.dataset.watchlist
        return self.row["source"] == "study" and self.row["study"] not in self.dataset.studies

    @property
    def name(self) -> str:
        return str(self.row["relation"]) + (f" (study {self.row['study']})" if self.row["study"] else "")

    @property
    def titles(self) -> str:
        """Of its series, where the name is no more than their codes."""
        series = [] if self.row["source"] == "watchlist" else self.row["relation"].split(" ~ ")
        titles = self.dataset.titles
        return " ~ ".join(titles.get(name, name) for name in series) if titles.keys() & series else ""

    @property
    def is_out_of_line(self) -> bool:
        return self.row["state"] in ("broken", "stretched")

    @property
    def since(self) -> str:
        return f"since {self.dataset.frequency.spell(self.row['since'])}" if self.is_out_of_line else ""

    @property
    def half_life(self) -> str:
        periods = self.row["half_life"]
        return "" if periods is None else f"{periods:.{1 if periods < 9.95 else 0}f} {self.dataset.frequency.unit}s"

    def describe(self) -> str:
        """How far out it is, how fast it usually returns, and how it got there."""
        row, side = self.row, "above" if self.row["gap"] > 0 else "below"
        name = f"{self.titles} ({row['relation']})" if self.titles else self.name
        text = f"{name}, {abs(row['gap_z']):.1f} standard deviations {side} its level"
        text += f", with a half-life of {self.half_life}." if self.half_life else "."
        if row["change"] is not None and abs(row["change"]) >= 0.05:
            text += f" It moved by {show_signed(row['change'], 1)}, of which {show_signed(row['from_revisions'], 1)}"
            text += " is revision."
        return text


def read_watch(connection: Connection, vintage: date, dataset: Dataset) -> list[Watch]:
    """The broken relations first, newest break first, and then by how far out they are."""
    query = """
        WITH now AS (FROM current_watch WHERE vintage = $1 AND reason IS NULL)
        SELECT now.*, change, from_revisions FROM now LEFT JOIN (FROM watch_changes WHERE vintage = $1) AS moved
            ON (moved.relation, moved.source) = (now.relation, now.source)
            AND moved.study IS NOT DISTINCT FROM now.study
        ORDER BY CASE state WHEN 'broken' THEN since END DESC NULLS LAST, state IS NULL, abs(gap_z) DESC,
            now.source DESC, now.relation, now.study"""
    return [Watch(row, dataset) for row in fetch_records(connection, query, [vintage])]


def describe_breaks(watched: list[Watch], alerts: list[str]) -> str:
    """What broke or mended in this vintage, given its alerts, and all that stands broken: the user's own first."""
    broken = sorted((one for one in watched if one.row["state"] == "broken"), key=lambda one: not one.is_users)
    total = f"Of {count(len(watched), 'relation')}, {count_state(watched, 'broken')}"
    if untold := [f"{one.name}, {one.since}" for one in broken if not any(one.row["relation"] in a for a in alerts)]:
        total += f"{':' if len(untold) == len(broken) else ', among them'} {join_some(untold, _MOST_NAMED, '; ')}"
    return " ".join([*alerts, f"{total}."])


def count_state(watched: list[Watch], state: str) -> str:
    number = sum(one.row["state"] == state for one in watched)
    return f"{number or 'none'} {'are' if number > 1 else 'is'} {state}"


def describe_furthest(watched: list[Watch]) -> str:
    """Of the relations that have a level and have not left it: the user's own furthest, and the furthest of all."""
    latest = max(one.row["last_month"] for one in watched)
    intact = [
        one
        for one in watched
        if one.row["state"] in ("holding", "stretched") and (latest - one.row["last_month"]).days <= 366
    ]
    if not intact:
        return ""
    own = next((one for one in intact if one.is_users), intact[0])
    return own.describe() if own is intact[0] else f"Of yours, {own.describe()} Of all, {intact[0].describe()}"
