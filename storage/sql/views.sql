-- The views users query. They are laid anew after each migration, so a change here needs a new, numbered file.

CREATE OR REPLACE VIEW vintages AS
WITH latest AS (
    SELECT file_id, version FROM file_choices
    QUALIFY version = max(version) OVER (PARTITION BY vintage)
)
SELECT
    vintage, version, files.* EXCLUDE (vintage), run_at,
    lag(vintage) OVER (ORDER BY vintage) AS previous_vintage,
    lag(file_id) OVER (ORDER BY vintage) AS previous_file_id
FROM latest JOIN files USING (file_id) JOIN runs USING (run_id);

CREATE OR REPLACE VIEW studies AS
SELECT * FROM study_choices
QUALIFY version = max(version) OVER (PARTITION BY study) AND settings_hash IS NOT NULL;

CREATE OR REPLACE VIEW trend AS
SELECT vintage, study, results.* EXCLUDE (result_id, reason), result_id
FROM results JOIN vintages USING (file_id) JOIN studies USING (settings_hash)
WHERE reason IS NULL
ORDER BY vintage, study;

CREATE OR REPLACE VIEW skipped AS
SELECT vintage, study, reason
FROM results JOIN vintages USING (file_id) JOIN studies USING (settings_hash)
WHERE reason IS NOT NULL;

CREATE OR REPLACE VIEW modes AS
SELECT vintage, study, result_modes.* EXCLUDE (result_id) FROM trend JOIN result_modes USING (result_id);

CREATE OR REPLACE VIEW exponents AS
SELECT vintage, study, result_exponents.* EXCLUDE (result_id) FROM trend JOIN result_exponents USING (result_id);

CREATE OR REPLACE VIEW all_spectra AS
SELECT vintage, study, result_spectra.* EXCLUDE (result_id) FROM trend JOIN result_spectra USING (result_id);

CREATE OR REPLACE VIEW spectra AS
SELECT vintage, study, octave, rank, eigenvalue, transform FROM all_spectra WHERE in_study;

CREATE OR REPLACE VIEW epsilon_path AS
SELECT vintage, study, result_path.* EXCLUDE (result_id) FROM trend JOIN result_path USING (result_id);

CREATE OR REPLACE VIEW mode_counts AS
SELECT vintage, study, result_counts.* EXCLUDE (result_id) FROM trend JOIN result_counts USING (result_id);

CREATE OR REPLACE VIEW directions AS
SELECT vintage, study, rank, hurst, mode, series, weight
FROM trend JOIN result_weights USING (result_id) JOIN result_exponents USING (result_id, rank);

CREATE OR REPLACE VIEW panels AS
SELECT vintage, study, result_series.* EXCLUDE (result_id), verdict
FROM results JOIN vintages USING (file_id) JOIN studies USING (settings_hash)
JOIN result_series USING (result_id) LEFT JOIN file_screenings USING (file_id, series);

CREATE OR REPLACE VIEW stationarity AS
SELECT vintage, file_screenings.* EXCLUDE (file_id) FROM vintages JOIN file_screenings USING (file_id);

CREATE OR REPLACE VIEW series AS
SELECT vintage, file_series.* EXCLUDE (file_id, levels) FROM vintages JOIN file_series USING (file_id);

CREATE OR REPLACE VIEW observations AS
SELECT vintage, series, CAST(first_month + to_months(CAST(place AS INTEGER)) AS DATE) AS month, value
FROM (
    SELECT vintage, series, first_month, unnest(range(len(levels))) AS place, unnest(levels) AS value
    FROM vintages JOIN file_series USING (file_id)
)
WHERE value IS NOT NULL;

CREATE OR REPLACE VIEW set_aside AS
SELECT
    refused.vintage, refused.file_name, reason, refused.origin, refused.file_hash, refused.file_id,
    refused.run_id, runs.run_at, coalesce(vintages.run_id >= refused.run_id OR vintages.is_reissue, false) AS is_replaced
FROM file_rejections AS refused
JOIN runs USING (run_id)
LEFT JOIN vintages ON vintages.vintage = refused.vintage
WHERE refused.file_id NOT IN (SELECT file_id FROM files)
    AND (refused.file_hash IS NOT NULL OR NOT EXISTS (  -- a failed download that has since succeeded
        SELECT 1 FROM files WHERE files.vintage = refused.vintage AND files.run_id > refused.run_id
    ))
QUALIFY refused.run_id = max(refused.run_id) OVER (PARTITION BY refused.file_id);

CREATE OR REPLACE VIEW checks AS
SELECT vintage, name, severity, passed, detail
FROM vintages JOIN file_checks USING (file_id)
WHERE file_checks.previous_file_id = vintages.previous_file_id
    OR (file_checks.previous_file_id IS NULL AND file_checks.run_id = vintages.run_id)
UNION ALL
SELECT vintage, name, severity, passed, detail
FROM (
    SELECT vintage, file_id, run_id FROM set_aside
    WHERE vintage IS NOT NULL AND vintage NOT IN (SELECT vintage FROM files)
    QUALIFY row_number() OVER (PARTITION BY vintage ORDER BY run_id DESC, file_id) = 1
) JOIN file_checks USING (file_id, run_id);

CREATE OR REPLACE VIEW revisions AS
SELECT vintage, previous_vintage, file_revisions.* EXCLUDE (file_id, previous_file_id)
FROM vintages JOIN file_revisions USING (file_id, previous_file_id);

CREATE OR REPLACE VIEW changes AS
SELECT trend.vintage, study, previous_vintage, result_changes.* EXCLUDE (result_id, previous_result_id)
FROM trend JOIN vintages USING (file_id) JOIN result_changes USING (result_id)
WHERE previous_result_id = previous_file_id || '/' || settings_hash;

CREATE OR REPLACE VIEW alerts AS
WITH steps AS (
    SELECT
        *,
        lag(n_modes) OVER by_study AS count_before,
        lag(n_modes, 2) OVER by_study AS count_before_that,
        lag(p_value) OVER by_study AS p_before,
        lag(mean_high - mean_low) OVER by_study / 2 AS mean_margin,
        lag(sd_high - sd_low) OVER by_study / 2 AS sd_margin
    FROM trend WINDOW by_study AS (PARTITION BY study ORDER BY vintage)
), held AS (
    SELECT vintage, study, n_modes, lag(n_modes) OVER (PARTITION BY study ORDER BY vintage) AS held_before
    FROM steps WHERE n_modes = count_before AND n_modes = count_before_that
)
SELECT vintage, study, 'verdict' AS alert, printf(
    'A single mode is %s rejected: p went from %.3f to %.3f.',
    CASE WHEN n_modes > 1 THEN 'now' ELSE 'no longer' END, p_before, p_value
) AS detail
FROM steps WHERE p_value IS NOT NULL AND (n_modes > 1) <> (count_before > 1)
UNION ALL
SELECT vintage, study, 'count', printf(
    'The count of modes has been %d for three vintages; it was %d.', n_modes, held_before
)
FROM held WHERE n_modes <> held_before
UNION ALL
SELECT vintage, study, 'move', printf(
    'The %s of the exponents moved by %+.3f, more than half its interval: '
    || 'panel %+.3f, revisions %+.3f, new months %+.3f.',
    CASE measure WHEN 'mean_exponent' THEN 'mean' ELSE 'spread' END,
    change, from_panel, from_revisions, from_new_months
)
FROM steps JOIN changes USING (vintage, study)
WHERE abs(change) > CASE measure WHEN 'mean_exponent' THEN mean_margin ELSE sd_margin END
UNION ALL
SELECT vintage, study, 'panel', 'The panel changed: ' || panel_change || '.'
FROM changes WHERE measure = 'mean_exponent' AND panel_change IS NOT NULL
ORDER BY vintage, study, alert, detail;

CREATE OR REPLACE VIEW history AS
WITH names AS (SELECT DISTINCT study, settings_hash, settings FROM study_choices)
SELECT
    vintage, study,
    file_id IN (SELECT file_id FROM vintages)
        AND EXISTS (SELECT 1 FROM studies WHERE studies.study = names.study AND studies.settings_hash = names.settings_hash)
        AS is_current,
    results.*, file_hash, file_name, origin, settings, run_at, hurstwatch_version, library_versions
FROM results JOIN files USING (file_id) JOIN names USING (settings_hash) JOIN runs ON runs.run_id = results.run_id;

CREATE OR REPLACE VIEW beliefs AS
WITH file_spells AS (
    SELECT *, lead(run_id) OVER (PARTITION BY vintage ORDER BY version) AS ended FROM file_choices
), study_spells AS (
    SELECT *, lead(run_id) OVER (PARTITION BY study ORDER BY version) AS ended FROM study_choices
), spells AS (
    SELECT
        vintage, study,
        greatest(file_spells.run_id, study_spells.run_id, results.run_id) AS from_run,
        least(file_spells.ended, study_spells.ended) AS until_run,
        n_series, n_months, n_modes, mean_exponent, exponent_sd, p_value, result_id
    FROM results JOIN file_spells USING (file_id) JOIN study_spells USING (settings_hash)
    WHERE reason IS NULL
)
SELECT * FROM spells WHERE until_run IS NULL OR from_run < until_run;

CREATE OR REPLACE VIEW simulations AS
WITH scores AS (
    SELECT
        design_id, method, count(*) AS n_runs,
        avg(CAST(is_right AS INTEGER)) AS right_count,
        avg(CAST(n_modes > 1 AS INTEGER)) AS several_modes,
        avg(mode_error) AS mode_error,
        avg(epsilon) AS epsilon,
        avg(CAST(covers_mean AS INTEGER)) AS mean_coverage,
        avg(CAST(covers_lowest AS INTEGER)) AS lowest_coverage,
        avg(CAST(covers_highest AS INTEGER)) AS highest_coverage
    FROM simulation_runs GROUP BY design_id, method
)
SELECT * FROM simulation_designs JOIN scores USING (design_id);
