"""How the relations stand in one vintage, in plain words."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from hurstwatch.cointegration.words import show_periods
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.report.wording import count, join_some, show_signed
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.queries import fetch_records

BROKEN = "Broken: "
"""How the view `watch_alerts` begins the news of a break."""

_MOST_NAMED = 2

_QUERY = """
    WITH now AS (FROM current_watch WHERE vintage = $1 AND reason IS NULL)
    SELECT now.*, moved.* EXCLUDE (vintage, relation, source, study), watchlist.formula AS stated,
        now.last_month < vintages.last_month - INTERVAL 1 YEAR AS has_ended
    FROM now JOIN vintages USING (vintage) LEFT JOIN watchlist USING (relation)
    LEFT JOIN (FROM watch_changes WHERE vintage = $1) AS moved
        ON (moved.relation, moved.source) = (now.relation, now.source) AND moved.study IS NOT DISTINCT FROM now.study
    ORDER BY has_ended, CASE state WHEN 'broken' THEN since END DESC NULLS LAST, state IS NULL, abs(gap_z) DESC,
        now.source DESC, now.relation, now.study"""


@dataclass(frozen=True, eq=False)
class Watch:
    """A row of the views `watch` and `watch_changes`, with its words."""

    row: dict[str, Any]
    dataset: Dataset

    @property
    def is_users(self) -> bool:
        if self.row["source"] == "watchlist":
            built_in = self.dataset.watchlist.get(self.row["relation"], "")
            return bool(self.row["stated"] != (built_in if isinstance(built_in, str) else built_in["formula"]))
        return self.row["source"] == "study" and self.row["study"] not in self.dataset.studies

    @property
    def is_broken(self) -> bool:
        return bool(self.row["state"] == "broken")

    @property
    def titles(self) -> str:
        """Of its series, where the name is no more than their codes."""
        series = [] if self.row["source"] == "watchlist" else self.row["relation"].split(" ~ ")
        titles = self.dataset.titles
        return " ~ ".join(titles.get(name, name) for name in series) if titles.keys() & series else ""

    @property
    def name(self) -> str:
        return f"{self.titles} ({self.row['relation']})" if self.titles else str(self.row["relation"])

    @property
    def since(self) -> str:
        is_dated = self.row["state"] in ("broken", "stretched")
        return f"since {self.dataset.frequency.spell(self.row['since'])}" if is_dated else ""

    @property
    def ended(self) -> str:
        return f"ends in {self.dataset.frequency.spell(self.row['last_month'])}" if self.row["has_ended"] else ""

    @property
    def half_life(self) -> str:
        periods, unit = self.row["half_life"], self.dataset.frequency.unit
        if periods is None:
            return ""
        return f"under a {unit}" if periods < 1 else f"{show_periods(periods)} {unit}s"

    def describe(self) -> str:
        """How far out it is, how fast it usually returns, and how it got there."""
        row, side = self.row, "above" if self.row["gap"] > 0 else "below"
        text = f"{self.name}, {abs(row['gap_z']):.1f} standard deviations {side} its level"
        text += f", with a half-life of {self.half_life}." if self.half_life else "."
        if row["change"] is not None and abs(row["change"]) >= 0.05:
            change, refit = (show_signed(row[part], 1) for part in ("change", "from_refit"))
            text += f" It moved by {change} in this vintage, of which {refit} is revision and refitting."
        return text


def read_watch(connection: Connection, vintage: date, dataset: Dataset) -> list[Watch]:
    """The broken relations first, newest break first, and then by how far out they are."""
    return [Watch(row, dataset) for row in fetch_records(connection, _QUERY, [vintage])]


def list_current(watched: list[Watch]) -> list[Watch]:
    """Those whose series have not ended, and only once a relation that several studies, or the map, found too."""
    by_name: dict[str, Watch] = {}
    for one in sorted(watched, key=lambda one: (not one.is_broken, not one.is_users)):
        by_name.setdefault(one.row["relation"], one)
    return [one for one in watched if one is by_name[one.row["relation"]] and not one.ended]


def count_state(watched: list[Watch], state: str) -> str:
    number = sum(one.row["state"] == state for one in watched)
    return f"{number or 'none'} {'are' if number > 1 else 'is'} {state}"


def judge_news(watched: list[Watch], alerts: list[str]) -> str:
    """Whether anything broke in this vintage, given its alerts. A first vintage has nothing to go by."""
    if any(alert.startswith(BROKEN) for alert in alerts):
        return "A new break."
    if any(one.is_broken and one.row["previous_state"] in ("holding", "stretched") for one in watched):
        return "An earlier break has spread, or come back."
    return "No new break." if any(one.row["change"] is not None for one in watched) else ""


def describe_breaks(watched: list[Watch], alerts: list[str]) -> str:
    """What broke or mended in this vintage, and how many stand broken. Without news, they are named."""
    total = f"Of {count(len(watched), 'relation')}, {count_state(watched, 'broken')}"
    if any(alert.startswith(BROKEN) for alert in alerts):
        return " ".join([*(alert.replace(BROKEN, "New: ", 1) for alert in alerts), f"{total}."])
    if broken := sorted((one for one in watched if one.is_broken), key=lambda one: not one.is_users):
        total += f": {join_some([f'{one.name}, {one.since}' for one in broken], _MOST_NAMED, '; ')}"
    return " ".join([judge_news(watched, alerts), *alerts, f"{total}."]).strip()


def describe_furthest(watched: list[Watch]) -> str:
    """Of the relations that have a level and have not left it: the user's own furthest, and the furthest of all."""
    if not (intact := [one for one in watched if one.row["state"] in ("holding", "stretched")]):
        return ""
    calm = "" if any(one.row["state"] == "stretched" for one in intact) else "None is stretched. "
    scope = "Of the unbroken" if any(one.is_broken for one in watched) else "Of all"
    own = next((one for one in intact if one.is_users), intact[0])
    of_yours = "" if own is intact[0] else f"Of yours, {own.describe()} "
    return f"{calm}{of_yours}{scope}, {intact[0].describe()}"
