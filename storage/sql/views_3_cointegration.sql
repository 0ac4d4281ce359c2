-- The test of cointegration, and its relations.

CREATE OR REPLACE VIEW current_cointegration AS
-- A test is stored under its own key, test_id. Version 1 was stored under its Hurst estimate's, which is result_id.
WITH keys AS (
    SELECT *, coalesce(max(key) FILTER (analysis = 'hurst') OVER (PARTITION BY vintage, study), key) AS result_id
    FROM current_keys WHERE study IN (SELECT study FROM studies WHERE cointegration)
)
SELECT
    vintage, study, tested.* EXCLUDE (result_id, cointegration_version, run_id),
    n_series, n_months, first_month, last_month, coalesce(n, 0) AS n_suspects,
    cointegration_version, tested.run_id, keys.result_id, key AS test_id
FROM keys JOIN result_cointegration AS tested ON tested.result_id = key JOIN current_panels USING (vintage, study)
LEFT JOIN (SELECT vintage, study, count(*) AS n FROM panel_suspects GROUP BY ALL) USING (vintage, study)
WHERE analysis = 'cointegration' OR cointegration_version = 1
QUALIFY row_number() OVER (PARTITION BY vintage, study ORDER BY cointegration_version DESC, analysis) = 1;

CREATE OR REPLACE VIEW cointegration AS
SELECT now.* EXCLUDE (reason), terms.trend, seasons
FROM current_cointegration AS now
LEFT JOIN result_terms AS terms ON terms.result_id = test_id AND terms.cointegration_version = now.cointegration_version
WHERE reason IS NULL ORDER BY vintage, study;

CREATE OR REPLACE VIEW cointegration_skipped AS
SELECT vintage, study, reason FROM current_cointegration WHERE reason IS NOT NULL;

CREATE OR REPLACE VIEW relations AS
SELECT
    vintage, study, found.* EXCLUDE (result_id, cointegration_version, kind, trend, family), n_suspects,
    kind, round(hurst + 0.5, 10) AS d, round(series_hurst + 0.5, 10) AS series_d, found.trend, family
FROM current_cointegration AS now
JOIN (FROM result_relations LEFT JOIN result_gaps USING (result_id, cointegration_version, step)) AS found
    ON found.result_id = test_id AND found.cointegration_version = now.cointegration_version
ORDER BY vintage, study, step, position;

CREATE OR REPLACE VIEW identities AS
SELECT vintage, study, formula, set_aside, is_exact
FROM current_cointegration AS now
JOIN result_identities AS found ON found.result_id = test_id AND found.cointegration_version = now.cointegration_version
ORDER BY vintage, study, set_aside;

CREATE OR REPLACE VIEW series_exponents AS
SELECT vintage, study, series, hurst, round(hurst + 0.5, 10) AS d
FROM current_cointegration AS now
JOIN result_series_exponents AS found ON found.result_id = test_id AND found.cointegration_version = now.cointegration_version;

CREATE OR REPLACE VIEW cointegration_history AS
WITH choices AS (  -- each of a study's definitions, beside the row of study_choices that was in force
    SELECT DISTINCT study, analysis, own.settings_hash AS test_hash, own.settings AS test_settings,
        chosen.settings_hash, chosen.settings
    FROM study_analyses AS own ASOF JOIN study_choices AS chosen USING (study, run_id)
)
SELECT
    vintage, study,
    EXISTS (
        FROM current_cointegration AS now WHERE now.study = choices.study AND now.test_id = tested.result_id
            AND now.cointegration_version = tested.cointegration_version
            AND choices.settings_hash IN (SELECT settings_hash FROM studies WHERE studies.study = choices.study)
    ) AS is_current,
    tested.* REPLACE (replace(tested.result_id, test_hash, settings_hash) AS result_id),
    file_hash, file_name, origin, settings, run_at, hurstwatch_version, library_versions,
    tested.result_id AS test_id, test_settings
FROM result_cointegration AS tested JOIN choices ON test_hash = split_part(tested.result_id, '/', 2)
JOIN files ON file_id = split_part(tested.result_id, '/', 1) JOIN runs ON runs.run_id = tested.run_id
WHERE analysis = 'cointegration' OR cointegration_version = 1
QUALIFY row_number() OVER (PARTITION BY study, settings_hash, test_id, cointegration_version ORDER BY analysis) = 1;
