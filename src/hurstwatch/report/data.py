"""The numbers behind the report's charts, a record for each study and vintage."""

import json
from collections import defaultdict
from typing import Any

from hurstwatch.cointegration.words import describe_kind
from hurstwatch.datasets.dataset import SECTOR, Dataset
from hurstwatch.report.hurst import describe_count, rank_study
from hurstwatch.report.levels import collect_levels
from hurstwatch.report.pairs import collect_maps
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.queries import fetch_records

_PANELS = """
    SELECT vintage, study, n_series, n_months, first_month, last_month, logged, reason AS skipped
    FROM current_panels LEFT JOIN skipped USING (vintage, study)"""

_RELATIONS = """
    SELECT vintage, study, step, {
        name: relation, step: step, formula: formula, d: round(d, 2), p_value: p_value, is_firm: is_firm,
        kind: kind, trend: trend, family: family,
        terms: list([weight, weight_low, weight_high, round(series_d, 2)] ORDER BY position),
        series: list(series ORDER BY position)
    } AS found
    FROM relations GROUP BY vintage, study, step, relation, formula, d, p_value, is_firm, kind, trend, family"""

_DETAILS = {
    "trend": """any_value(COLUMNS('^(n_modes|p_value|level)$')),
        round(any_value(COLUMNS('^(mean_|sd_|exponent_sd|noise_sd)')), 4)""",
    "exponents": "list(round(hurst, 4) ORDER BY rank) AS exponents, list(mode ORDER BY rank) AS labels",
    "modes": """list([round(x, 3) FOR x IN [hurst, probability, hurst_low, hurst_high]] ORDER BY mode) AS modes""",
    "spectra": """min(octave) AS finest,
        list(CASE WHEN eigenvalue > 0 THEN round(log2(eigenvalue), 2) END ORDER BY octave, rank) AS spectra""",
    "epsilon_path": "list([round(epsilon, 3), round(icsd, 4), n_modes, chosen::INT] ORDER BY step) AS path",
    "mode_counts": "list([n_modes, share] ORDER BY n_modes) AS counts",
    "changes": """list([round(x, 5) FOR x IN [from_panel, from_revisions, from_new_months]] ORDER BY measure DESC)
        AS changes, any_value(panel_change) AS panel_change""",
    "panels": """list([series, reason] ORDER BY series) FILTER (NOT included) AS left_out,
        list(series ORDER BY series) FILTER (included) AS members""",
    "cointegration": "any_value({p_value: p_value, steps: step_p_values, warnings: warnings}) AS test",
    "cointegration_skipped": "any_value(reason) AS untested",
    "series_exponents": "list(round(d, 2) ORDER BY series) AS own_d",
    f"({_RELATIONS})": "list(found ORDER BY NOT found.is_firm, step) AS relations",
    "panel_suspects": "list(DISTINCT series ORDER BY series) AS suspects",
}

_VINTAGES = """
    WITH screened AS (
        SELECT vintage, list(series ORDER BY series) AS series, list(verdict ORDER BY series) AS verdicts,
            list(round(adf_p_value, 3) ORDER BY series) AS adf, list(round(kpss_p_value, 3) ORDER BY series) AS kpss
        FROM stationarity GROUP BY vintage
    ), checked AS (
        SELECT vintage, count(*) AS n_checks, list([name, detail] ORDER BY name) FILTER (NOT passed) AS warnings
        FROM checks GROUP BY vintage
    ), suspected AS (
        SELECT vintage, list([series, kind, reason] ORDER BY series, month) AS suspects FROM suspects GROUP BY vintage
    )
    SELECT vintage, file_name, left(file_hash, 16) AS hash, screened.* EXCLUDE (vintage), checked.* EXCLUDE (vintage),
        suspects
    FROM vintages JOIN screened USING (vintage) JOIN checked USING (vintage) LEFT JOIN suspected USING (vintage)
    ORDER BY vintage"""


def _add_words(record: dict[str, Any]) -> dict[str, Any]:
    """Those that the page's scripts share with the other findings."""
    for relation in record.get("relations", ()):
        relation["gap"] = describe_kind(relation["kind"], relation["d"])
    if counts := record.pop("counts", None):
        record["count_doubt"] = describe_count(record["n_modes"], counts)
    return record


def collect_data(connection: Connection, dataset: Dataset) -> dict[str, Any]:
    records = {(row["study"], row["vintage"]): row for row in fetch_records(connection, _PANELS)}
    for source, columns in _DETAILS.items():
        for row in fetch_records(connection, f"SELECT vintage, study, {columns} FROM {source} GROUP BY vintage, study"):
            records.get((row["study"], row["vintage"]), {}).update(row)
    rows = defaultdict[str, list[dict[str, Any]]](list)
    for (study, _), record in sorted(records.items()):
        rows[study].append(_add_words(record))
    studies = fetch_records(connection, "SELECT study, settings, cointegration FROM studies")
    studies.sort(key=lambda study: rank_study(study["study"], dataset))
    return {
        "studies": [
            {
                "name": study["study"],
                "in_logs": json.loads(study["settings"])["scale"] == "logs",
                "is_tested": study["cointegration"],
                "sector": study["study"].removeprefix(SECTOR) if study["study"].startswith(SECTOR) else None,
                "rows": rows[study["study"]],
            }
            for study in studies
        ],
        "vintages": fetch_records(connection, _VINTAGES),
        "levels": collect_levels(connection, dataset.frequency.months),
        "maps": collect_maps(connection),
        "titles": dataset.titles,
        "groups": {name: group for group, names in dataset.groups.items() for name in names},
        "step": dataset.frequency.months,
    }
