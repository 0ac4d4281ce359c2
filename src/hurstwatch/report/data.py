"""The numbers behind the report's charts, a record for each study and vintage."""

from collections import defaultdict
from typing import Any

from hurstwatch.storage.connection import Connection
from hurstwatch.storage.queries import fetch_records

_TREND = """
    SELECT vintage, study, method, n_series, n_months, n_modes, p_value, level,
        round(COLUMNS('^(mean_|sd_|exponent_sd|noise_sd)'), 4)
    FROM trend"""

_DETAILS = {
    "exponents": "list(round(hurst, 4) ORDER BY rank) AS exponents, list(mode ORDER BY rank) AS labels",
    "modes": """list([round(x, 3) FOR x IN [hurst, probability, hurst_low, hurst_high]] ORDER BY mode) AS modes""",
    "spectra": """min(octave) AS finest,
        list(CASE WHEN eigenvalue > 0 THEN round(log2(eigenvalue), 2) END ORDER BY octave, rank) AS spectra""",
    "epsilon_path": "list([round(epsilon, 3), round(icsd, 4), n_modes, chosen::INT] ORDER BY step) AS path",
    "mode_counts": "list([n_modes, share] ORDER BY n_modes) AS counts",
    "directions": """list(round(weight, 2) ORDER BY series, rank) AS weights,
        list(series ORDER BY series) FILTER (rank = 1) AS series""",
    "changes": """list([round(x, 5) FOR x IN [from_panel, from_revisions, from_new_months]] ORDER BY measure DESC)
        AS changes, any_value(panel_change) AS panel_change""",
    "panels": """list([series, reason] ORDER BY series) FILTER (NOT included) AS left_out,
        list(series ORDER BY series) FILTER (included) AS members""",
}

_VINTAGES = """
    WITH screened AS (
        SELECT vintage, list(series ORDER BY series) AS series, list(verdict ORDER BY series) AS verdicts,
            list(round(adf_p_value, 3) ORDER BY series) AS adf, list(round(kpss_p_value, 3) ORDER BY series) AS kpss
        FROM stationarity GROUP BY vintage
    ), checked AS (
        SELECT vintage, count(*) AS n_checks, list([name, detail] ORDER BY name) FILTER (NOT passed) AS warnings
        FROM checks GROUP BY vintage
    )
    SELECT vintage, file_name, left(file_hash, 16) AS hash, screened.* EXCLUDE (vintage), checked.* EXCLUDE (vintage)
    FROM vintages JOIN screened USING (vintage) JOIN checked USING (vintage) ORDER BY vintage"""


def collect_data(connection: Connection) -> dict[str, Any]:
    records = {(row["study"], row["vintage"]): row for row in fetch_records(connection, _TREND)}
    for view, columns in _DETAILS.items():
        for row in fetch_records(connection, f"SELECT vintage, study, {columns} FROM {view} GROUP BY vintage, study"):
            records.get((row["study"], row["vintage"]), {}).update(row)
    studies = defaultdict[str, list[dict[str, Any]]](list)
    for (study, _), record in sorted(records.items()):
        studies[study].append(record)
    return {"studies": list(studies.values()), "vintages": fetch_records(connection, _VINTAGES)}
