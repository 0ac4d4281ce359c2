"""Hurst estimates in plain words, and the findings of a run."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from hurstwatch.report.relations import describe_untested, read_answers
from hurstwatch.report.suspects import describe_panel_suspects, describe_suspects
from hurstwatch.report.watch import describe_watch
from hurstwatch.report.wording import count
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.storage.queries import fetch_records

_MOST_ALERTS = 6

HEADLINE_ALERTS = """
    SELECT * FROM alerts
    WHERE NOT (alert = 'count' AND study IN (SELECT study FROM trend WHERE method = 'paper'))"""
"""The paper's method has no test, and its count of modes comes and goes with noise."""


def describe_estimates(connection: Connection, vintage: date) -> list[str]:
    """A line for each study's estimate of one vintage."""
    query = """
        SELECT study, n_modes, mean_exponent, exponent_sd, p_value, list(hurst ORDER BY mode) AS modes
        FROM trend JOIN modes USING (vintage, study) WHERE vintage = ? GROUP BY ALL ORDER BY study"""
    suspects = describe_panel_suspects(connection, vintage)
    return [
        f"{vintage:%Y-%m} {row['study']}: {count(row['n_modes'], 'mode')} "
        f"({', '.join(f'{mode:.2f}' for mode in row['modes'])}), "
        f"mean {row['mean_exponent']:.3f}, spread {row['exponent_sd']:.3f}"
        + (f", p = {row['p_value']:.3g}" if row["p_value"] is not None else "")
        + (f". {suspects[row['study']]}" if row["study"] in suspects else "")
        for row in fetch_records(connection, query, [vintage])
    ]


def describe_skipped(connection: Connection, vintages: Sequence[date] | None = None) -> list[str]:
    query = """
        SELECT study, count(*) AS count, max(vintage) AS vintage, arg_max(reason, vintage) AS reason
        FROM skipped WHERE ? OR list_contains(CAST(? AS DATE[]), vintage) GROUP BY study ORDER BY study"""
    return [
        f"Study {row['study']} has no estimate for {count(row['count'], 'vintage')} "
        f"(view skipped). {row['vintage']:%Y-%m}: {row['reason']}"
        for row in fetch_records(connection, query, [vintages is None, list(vintages or [])])
    ]


def describe_results(connection: Connection, vintage: date, with_titles: bool = False) -> list[str]:
    """How one vintage's relations stand, which were found, and its Hurst estimates."""
    answers = [answer.summarise(with_titles) for answer in read_answers(connection, vintage)]
    answers += describe_untested(connection, vintage)
    return describe_watch(connection, vintage) + answers + describe_estimates(connection, vintage)


def _describe_warnings(connection: Connection, vintages: Sequence[date]) -> list[str]:
    query = "SELECT * FROM checks WHERE NOT passed AND list_contains(CAST(? AS DATE[]), vintage) ORDER BY ALL"
    warnings = fetch_records(connection, query, [list(vintages)])
    # Differenced data spoils every number, so that warning is never folded into a count.
    shown = warnings if len(warnings) <= 3 else [row for row in warnings if row["name"] == "levels"][:3]
    lines = [f"Warning, {row['vintage']:%Y-%m}: {row['detail']}" for row in shown]
    if len(shown) < len(warnings):
        lines.append(f"{len(warnings)} warnings: SELECT * FROM checks WHERE NOT passed")
    return lines


def _describe_alerts(connection: Connection, vintages: Sequence[date]) -> list[str]:
    query = f"""
        SELECT vintage, detail, string_agg(study, ', ' ORDER BY study) AS studies FROM ({HEADLINE_ALERTS})
        WHERE list_contains(?, vintage) GROUP BY ALL ORDER BY ALL"""
    alerts = fetch_records(connection, query, [list(vintages)])
    lines = [f"Alert, {a['vintage']:%Y-%m} {a['studies']}: {a['detail']}" for a in alerts[-_MOST_ALERTS:]]
    if len(alerts) > _MOST_ALERTS:
        lines.insert(0, f"The newest {_MOST_ALERTS} alerts follow; for all: SELECT * FROM alerts")
    return lines


def describe_standstill(connection: Connection, vintage: date) -> list[str]:
    """A sentence if a vintage has no new row, as two in three have where a row is a quarter."""
    query = """
        SELECT now.last_month, count(*) FILTER (n_revised > 0) AS n_revised
        FROM vintages AS now JOIN files AS before ON before.file_id = previous_file_id
        JOIN revisions ON revisions.vintage = now.vintage
        WHERE now.vintage = ? AND now.last_month = before.last_month GROUP BY ALL"""
    lines = []
    for row in fetch_records(connection, query, [vintage]):
        frequency = read_dataset(connection).frequency
        lines.append(
            f"{vintage:%Y-%m} ends in {frequency.spell(row['last_month'])}, as the vintage before did. Its news is "
            f"revisions, to {row['n_revised']} series, and late values: it has no new {frequency.unit}."
        )
    return lines


def describe_run(connection: Connection, stored: Sequence[date], updated: Sequence[date]) -> list[str]:
    """The newest results among the vintages that a run touched, then their suspects, warnings and alerts."""
    if not (vintages := [*stored, *updated]):
        return []
    return [
        *describe_standstill(connection, max(vintages)),
        *describe_results(connection, max(vintages)),
        *describe_skipped(connection, vintages),
        *describe_suspects(connection, vintages),
        *_describe_warnings(connection, stored),
        *_describe_alerts(connection, vintages),
    ]


def _describe_move(connection: Connection, row: dict[str, Any]) -> str:
    query = "SELECT * FROM changes WHERE vintage = ? AND study = ? ORDER BY measure DESC"
    changes = fetch_records(connection, query, [row["vintage"], row["study"]])
    if not changes:
        return ""
    parts = {
        "from_new_months": f"new {read_dataset(connection).frequency.unit}s",
        "from_revisions": "revisions",
        "from_panel": "a change of panel",
    }
    cause = max(parts, key=lambda part: sum(abs(change[part]) for change in changes))
    mean, spread = (change["change"] for change in changes)
    margins = (row["mean_high"] - row["mean_low"]) / 2, (row["sd_high"] - row["sd_low"]) / 2
    size = "a large move" if abs(mean) > margins[0] or abs(spread) > margins[1] else "within the uncertainty"
    return (
        f"Since {changes[0]['previous_vintage']:%Y-%m} the mean moved by {mean:+.4f} and the spread by "
        f"{spread:+.4f}, mostly through {parts[cause]}. That is {size}."
    )


def describe_newest(connection: Connection) -> tuple[str, list[str]]:
    """A headline for the newest estimate, from `robust` if there is one, and sentences on how sure it is."""
    query = "SELECT * FROM trend ORDER BY vintage DESC, p_value IS NULL, study <> 'robust', study LIMIT 1"
    rows = fetch_records(connection, query)
    if not rows:
        return "There is no estimate yet.", ["Store a vintage with hurstwatch run or hurstwatch backfill."]
    row = rows[0]
    key = [row["vintage"], row["study"]]
    modes = fetch_records(connection, "SELECT * FROM modes WHERE vintage = ? AND study = ? ORDER BY mode", key)
    subject = f"In vintage {row['vintage']:%Y-%m}, the {row['n_series']} series of study “{row['study']}”"
    if row["p_value"] is None:
        positions = ", ".join(f"{mode['hurst']:.2f}" for mode in modes)
        return f"{subject} have modes at {positions}.", ["This method has no test: its count may be noise."]
    test = f"at the {row['level'] * 100:g}% level (p = {row['p_value']:.3g})"
    if row["n_modes"] > 1:
        headline = f"{subject} show more than one degree of persistence."
        verdict = f"A single Hurst mode is rejected {test}."
    else:
        headline = f"{subject} are consistent with one degree of persistence."
        verdict = f"A single Hurst mode is not rejected {test}; modes close together could still go unseen."
    positions = ", ".join(f"{m['hurst']:.2f} ({m['hurst_low']:.2f} to {m['hurst_high']:.2f})" for m in modes)
    query = "SELECT * FROM mode_counts WHERE vintage = ? AND study = ? ORDER BY n_modes"
    shares = ", ".join(f"{c['n_modes']} in {c['share']:.0%}" for c in fetch_records(connection, query, key))
    sentences = [
        f"{verdict} The best fit has {count(row['n_modes'], 'mode')}, at {positions}, with "
        f"90% intervals; a random walk would be 0.5. The count is the least sure part: resamples give {shares}.",
        f"The exponents average {row['mean_exponent']:.3f} ({row['mean_low']:.3f} to {row['mean_high']:.3f}) and "
        f"spread by {row['exponent_sd']:.3f} ({row['sd_low']:.3f} to {row['sd_high']:.3f}), where chance alone "
        f"would give {row['noise_sd']:.3f}. {_describe_move(connection, row)}",
    ]
    return headline, sentences
