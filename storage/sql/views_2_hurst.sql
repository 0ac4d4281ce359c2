-- The studies and their Hurst distributions.

CREATE OR REPLACE VIEW studies AS
-- A study chosen under format 1 has no options.
SELECT study_choices.*, coalesce(cointegration, study <> 'paper') AS cointegration
FROM study_choices LEFT JOIN study_options USING (study, run_id)
QUALIFY version = max(version) OVER (PARTITION BY study) AND settings_hash IS NOT NULL;

CREATE OR REPLACE VIEW analyses AS
FROM study_analyses SEMI JOIN studies USING (study) QUALIFY run_id = max(run_id) OVER (PARTITION BY study);

CREATE OR REPLACE VIEW current_keys AS
-- A study that drops suspect series has a third part in its keys: which series those were.
WITH suspect AS (SELECT vintage, string_agg(DISTINCT series, ',' ORDER BY series) AS names FROM suspects GROUP BY vintage)
SELECT vintage, study, analysis, file_id, file_id || '/' || settings_hash || CASE
    WHEN '"suspects": "drop"' IN settings THEN '/' || left(sha256(coalesce(names, '')), 8) ELSE '' END AS key
FROM vintages LEFT JOIN suspect USING (vintage) CROSS JOIN analyses;

CREATE OR REPLACE VIEW current_results AS
SELECT vintage, study, results.* FROM current_keys JOIN results ON result_id = key WHERE analysis = 'hurst';

CREATE OR REPLACE VIEW current_panels AS
-- Before format 3 a panel was recorded only with its Hurst estimate.
SELECT vintage, study, file_id, recorded.* FROM current_keys JOIN (
    SELECT * EXCLUDE (run_id) FROM file_panels
    UNION ALL SELECT result_id, n_series, n_months, first_month, last_month, NULL FROM results
) AS recorded ON panel_id = key
QUALIFY row_number() OVER (PARTITION BY vintage, study ORDER BY analysis <> 'panel') = 1;

CREATE OR REPLACE VIEW panel_suspects AS
SELECT vintage, study, series, month, suspects.reason, kind
FROM current_panels JOIN result_series ON result_id = panel_id JOIN suspects USING (vintage, series)
WHERE included AND month <= current_panels.last_month AND suspects.last_month >= first_month;

CREATE OR REPLACE VIEW trend AS
SELECT current_results.* EXCLUDE (result_id, reason), result_id, coalesce(n, 0) AS n_suspects
FROM current_results
LEFT JOIN (SELECT vintage, study, count(*) AS n FROM panel_suspects GROUP BY ALL) USING (vintage, study)
WHERE reason IS NULL
ORDER BY vintage, study;

CREATE OR REPLACE VIEW skipped AS
SELECT vintage, study, reason FROM current_results WHERE reason IS NOT NULL;

CREATE OR REPLACE VIEW modes AS
SELECT vintage, study, result_modes.* EXCLUDE (result_id)
FROM current_results JOIN result_modes USING (result_id);

CREATE OR REPLACE VIEW exponents AS
SELECT vintage, study, result_exponents.* EXCLUDE (result_id)
FROM current_results JOIN result_exponents USING (result_id);

CREATE OR REPLACE VIEW all_spectra AS
SELECT vintage, study, result_spectra.* EXCLUDE (result_id)
FROM current_results JOIN result_spectra USING (result_id);

CREATE OR REPLACE VIEW spectra AS
SELECT vintage, study, octave, rank, eigenvalue, transform FROM all_spectra WHERE in_study;

CREATE OR REPLACE VIEW epsilon_path AS
SELECT vintage, study, result_path.* EXCLUDE (result_id)
FROM current_results JOIN result_path USING (result_id);

CREATE OR REPLACE VIEW mode_counts AS
SELECT vintage, study, result_counts.* EXCLUDE (result_id)
FROM current_results JOIN result_counts USING (result_id);

CREATE OR REPLACE VIEW directions AS
SELECT vintage, study, rank, hurst, mode, series, weight
FROM trend JOIN result_weights USING (result_id) JOIN result_exponents USING (result_id, rank);

CREATE OR REPLACE VIEW panels AS
SELECT vintage, study, result_series.* EXCLUDE (result_id), verdict
FROM current_panels JOIN result_series ON result_id = panel_id LEFT JOIN stationarity USING (vintage, series);

CREATE OR REPLACE VIEW changes AS
SELECT now.vintage, now.study, previous_vintage, result_changes.* EXCLUDE (result_id, previous_result_id)
FROM current_results AS now JOIN vintages USING (file_id) JOIN result_changes USING (result_id)
JOIN current_results AS earlier
    ON earlier.result_id = previous_result_id AND earlier.vintage = previous_vintage AND earlier.study = now.study
QUALIFY result_changes.rowid = max(result_changes.rowid) OVER (PARTITION BY now.vintage, now.study, measure);

CREATE OR REPLACE VIEW history AS
WITH names AS (SELECT DISTINCT study, settings_hash, settings FROM study_choices)
SELECT
    vintage, study,
    EXISTS (FROM current_results AS now WHERE now.study = names.study AND now.result_id = results.result_id)
        AS is_current,
    results.*, file_hash, file_name, origin, settings, run_at, hurstwatch_version, library_versions
FROM results JOIN files USING (file_id) JOIN names USING (settings_hash) JOIN runs ON runs.run_id = results.run_id;

CREATE OR REPLACE VIEW beliefs AS
WITH file_spells AS (
    SELECT *, lead(run_id) OVER (PARTITION BY vintage ORDER BY version) AS ended FROM file_choices
), study_spells AS (
    SELECT *, lead(run_id) OVER (PARTITION BY study ORDER BY version) AS ended FROM study_choices
), result_spells AS (  -- only a study that drops suspects can have several results for one file
    SELECT *, lead(run_id) OVER (PARTITION BY file_id, settings_hash ORDER BY run_id) AS ended FROM results
), spells AS (
    SELECT
        vintage, study,
        greatest(file_spells.run_id, study_spells.run_id, result_spells.run_id) AS from_run,
        least(file_spells.ended, study_spells.ended, result_spells.ended) AS until_run,
        n_series, n_months, n_modes, mean_exponent, exponent_sd, p_value, result_id
    FROM result_spells JOIN file_spells USING (file_id) JOIN study_spells USING (settings_hash)
    WHERE reason IS NULL
)
SELECT * FROM spells WHERE until_run IS NULL OR from_run < until_run;
