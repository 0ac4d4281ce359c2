-- The test of cointegration, and its relations.

CREATE OR REPLACE VIEW current_cointegration AS
SELECT
    vintage, study, tested.* EXCLUDE (result_id, cointegration_version, run_id),
    n_series, n_months, first_month, last_month, coalesce(n, 0) AS n_suspects,
    cointegration_version, tested.run_id, result_id
FROM current_results JOIN result_cointegration AS tested USING (result_id)
LEFT JOIN (SELECT vintage, study, count(*) AS n FROM panel_suspects GROUP BY ALL) USING (vintage, study)
WHERE study IN (SELECT study FROM studies WHERE cointegration)
QUALIFY cointegration_version = max(cointegration_version) OVER (PARTITION BY result_id);

CREATE OR REPLACE VIEW cointegration AS
SELECT * EXCLUDE (reason) FROM current_cointegration WHERE reason IS NULL ORDER BY vintage, study;

CREATE OR REPLACE VIEW cointegration_skipped AS
SELECT vintage, study, reason FROM current_cointegration WHERE reason IS NOT NULL;

CREATE OR REPLACE VIEW relations AS
SELECT vintage, study, result_relations.* EXCLUDE (result_id, cointegration_version), n_suspects
FROM current_cointegration JOIN result_relations USING (result_id, cointegration_version)
ORDER BY vintage, study, step, position;

CREATE OR REPLACE VIEW series_exponents AS
SELECT vintage, study, series, hurst
FROM current_cointegration JOIN result_series_exponents USING (result_id, cointegration_version);

CREATE OR REPLACE VIEW cointegration_history AS
SELECT
    vintage, study,
    EXISTS (
        FROM current_cointegration AS now WHERE now.study = history.study AND now.result_id = history.result_id
            AND now.cointegration_version = tested.cointegration_version
    ) AS is_current,
    tested.*, file_hash, file_name, origin, settings, runs.run_at, runs.hurstwatch_version, runs.library_versions
FROM history JOIN result_cointegration AS tested USING (result_id) JOIN runs ON runs.run_id = tested.run_id;
