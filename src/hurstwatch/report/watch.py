"""How the relations stand in one vintage, in plain words."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from hurstwatch.report.wording import count, join_some
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.storage.queries import fetch_records
from hurstwatch.tables.frequency import Frequency

_MOST_NAMED = 3


@dataclass(frozen=True)
class Watch:
    """A row of the view `watch`, with its words."""

    row: dict[str, Any]
    frequency: Frequency

    @property
    def name(self) -> str:
        return str(self.row["relation"]) + (f" (study {self.row['study']})" if self.row["study"] else "")

    @property
    def since(self) -> str:
        return (
            f"since {self.frequency.spell(self.row['since'])}" if self.row["state"] in ("broken", "stretched") else ""
        )

    @property
    def distance(self) -> str:
        side, level = "above" if self.row["gap"] > 0 else "below", "level" if self.row["state"] else "average"
        return f"{abs(self.row['gap_z']):.1f} standard deviations {side} its {level}"

    @property
    def half_life(self) -> str:
        periods = self.row["half_life"]
        return "" if periods is None else f"{periods:.{1 if periods < 9.95 else 0}f} {self.frequency.unit}s"


def read_watch(connection: Connection, vintage: date) -> list[Watch]:
    """The broken relations first, newest break first, and then by how far out they are."""
    query = """
        FROM watch WHERE vintage = ?
        ORDER BY CASE state WHEN 'broken' THEN since END DESC NULLS LAST, abs(gap_z) DESC, relation, study"""
    frequency = read_dataset(connection).frequency
    return [Watch(row, frequency) for row in fetch_records(connection, query, [vintage])]


def describe_watch(connection: Connection, vintage: date) -> list[str]:
    """One line: what is broken, and which of the rest that have a level is furthest from it."""
    if not (watched := read_watch(connection, vintage)):
        return []
    broken = [f"{one.name}, {one.since}" for one in watched if one.row["state"] == "broken"]
    parts = [f"{vintage:%Y-%m} watch: {len(broken) or 'none'} of {count(len(watched), 'relation')} broken"]
    parts[0] += f": {join_some(broken, _MOST_NAMED, '; ')}" if broken else ""
    for one in [one for one in watched if one.row["state"] in ("holding", "stretched")][:1]:
        half_life = f", with a half-life of {one.half_life}" if one.half_life else ""
        parts.append(f"Furthest out{' of the rest' * bool(broken)}: {one.name}, {one.distance}{half_life}")
    return [". ".join(parts) + "."]
