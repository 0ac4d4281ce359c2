"""The map of pairs in plain words, and its data for the page."""

from datetime import date
from typing import Any

from hurstwatch.report.wording import count, join_some
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.queries import fetch_records

_MOST_NAMED, _MOST_DRAWN = 2, 300


def describe_map(connection: Connection, vintage: date) -> str:
    """The size of a vintage's map, and how it differs from the one before."""
    query = """
        SELECT vintage, n_pairs, n_families, n_series, reason, coalesce(found, []) AS found
        FROM (FROM maps WHERE vintage <= ? ORDER BY vintage DESC LIMIT 2)
        LEFT JOIN (SELECT vintage, list(relation) AS found FROM pairs GROUP BY ALL)
            USING (vintage)
        ORDER BY vintage DESC"""
    maps = fetch_records(connection, query, [vintage])
    if not maps or (now := maps[0])["vintage"] != vintage:
        return ""
    if now["reason"]:
        return f"There is none. {now['reason']}"
    families = f"{now['n_families']} {'family' if now['n_families'] == 1 else 'families'}"
    size = f"{count(now['n_pairs'], 'tied pair')} in {families}" if now["n_pairs"] else "No tied pair"
    size += f", among {now['n_series']} series"
    if len(maps) == 1 or (before := maps[1])["reason"]:
        return f"{size}."
    moves = [
        f"{verb}: {join_some(names, _MOST_NAMED)}"
        for verb, new, old in (("New", now, before), ("Gone", before, now))
        if (names := sorted(set(new["found"]) - set(old["found"])))
    ]
    if not moves:
        return f"{size}, as in {before['vintage']:%Y-%m}."
    return f"{size}. {'. '.join(moves)}. One vintage alone can be chance."


def collect_maps(connection: Connection) -> list[dict[str, Any]]:
    """A record for each vintage, with its clearest pairs. A family goes by its first series."""
    query = f"""
        SELECT vintage, n_pairs, n_series, n_tested, fdr, reason, warnings, coalesce(found, []) AS pairs
        FROM maps LEFT JOIN (
            SELECT vintage, list(
                {{series: [series_1, series_2], q_value: printf('%.2g', q_value), family: family[1],
                    kind: CASE state WHEN 'broken' THEN state ELSE kind END}}
                ORDER BY q_value, relation
            )[:{_MOST_DRAWN}] AS found
            FROM pairs LEFT JOIN (SELECT result_id, relation, state FROM current_watch) USING (result_id, relation)
            GROUP BY vintage
        ) USING (vintage) ORDER BY vintage"""
    return fetch_records(connection, query)
