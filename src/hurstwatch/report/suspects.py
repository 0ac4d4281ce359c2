"""Suspect values in plain words, so that nobody takes a typo for news."""

from collections.abc import Sequence
from datetime import date

from hurstwatch.report.wording import count, join_some
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.storage.queries import fetch_records

SHOCK = "shock"
"""The kind of suspect that many series share in one month. It is more likely the economy than a typo."""

_MOST_NAMES = 5
_MOST_LINES = 3
_RECENT_VINTAGES = 3


def describe_panel_suspects(connection: Connection, vintage: date) -> dict[str, str]:
    """For each study whose panel holds suspect values in this vintage, a sentence that says so."""
    query = """
        SELECT study, list(DISTINCT series ORDER BY series) AS series, bool_and(kind = ?) AS is_shock
        FROM panel_suspects WHERE vintage = ? GROUP BY study"""
    return {
        row["study"]: f"The panel holds suspect values, in {join_some(row['series'], _MOST_NAMES)}"
        + (", from a shock that hit many series at once." if row["is_shock"] else ".")
        for row in fetch_records(connection, query, [SHOCK, vintage])
    }


def describe_suspects(connection: Connection, vintages: Sequence[date]) -> list[str]:
    """A few lines on the newest of these vintages to have suspects, if it is recent, and a count for the rest."""
    query = """
        SELECT * FROM suspects WHERE list_contains(CAST(? AS DATE[]), vintage)
        ORDER BY series NOT IN (SELECT series FROM panels WHERE vintage = ? AND included), series, month"""
    rows = fetch_records(connection, query, [list(vintages), max(vintages)])
    recent = sorted(vintages)[-_RECENT_VINTAGES:]
    newest = max((row["vintage"] for row in rows if row["vintage"] in recent), default=recent[-1])
    shocked = [row for row in rows if row["vintage"] == newest and row["kind"] == SHOCK]
    named = [row for row in rows if row["vintage"] == newest and row["kind"] != SHOCK][:_MOST_LINES]
    lines = [f"Suspect, {newest:%Y-%m} {row['series']}: {row['reason']}" for row in named]
    if series := list(dict.fromkeys(row["series"] for row in shocked)):
        months = ", ".join(sorted({read_dataset(connection).frequency.spell(row["month"]) for row in shocked}))
        lines.append(
            f"Shock, {newest:%Y-%m}: {len(series)} series moved far beyond their past at once, in {months} "
            f"({join_some(series, _MOST_NAMES)}). That is more likely the economy than an error."
        )
    if len(named) + len(shocked) < len(rows):
        in_vintages = count(len({row["vintage"] for row in rows}), "vintage")
        lines.append(f"{count(len(rows), 'suspect')} in {in_vintages}: SELECT * FROM suspects")
    return lines
