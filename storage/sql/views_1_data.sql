-- The vintages and what they hold. Rows are only ever added, so where a stage has run again under a new version and
-- its table has no column for that, the row with the highest rowid is the current one.

CREATE OR REPLACE VIEW dataset AS
-- A database that has chosen none is FRED-MD's.
SELECT *, CASE frequency WHEN 'quarterly' THEN 3 ELSE 1 END AS months_per_row
FROM (FROM dataset_choices UNION ALL SELECT 'fred-md', 'monthly', '{}', NULL) ORDER BY run_id DESC NULLS LAST LIMIT 1;

CREATE OR REPLACE VIEW series_titles AS
SELECT series, arg_max(title, is_users) AS title FROM (
    SELECT series, title, false AS is_users FROM (VALUES $TITLES) AS built_in(dataset, series, title) JOIN dataset USING (dataset)
    UNION ALL SELECT series, title, true FROM dataset_series JOIN dataset USING (run_id) WHERE title IS NOT NULL
) GROUP BY series;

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

CREATE OR REPLACE VIEW stationarity AS
SELECT vintage, file_screenings.* EXCLUDE (file_id) FROM vintages JOIN file_screenings USING (file_id)
QUALIFY file_screenings.rowid = max(file_screenings.rowid) OVER (PARTITION BY file_id, series);

CREATE OR REPLACE VIEW series AS
SELECT
    vintage, series, published_as, coalesce(users.series_group, file_series.series_group) AS series_group, transform_code,
    coalesce(series_titles.title, series) AS title
FROM vintages JOIN file_series USING (file_id) LEFT JOIN series_titles USING (series)
LEFT JOIN (FROM dataset_series SEMI JOIN dataset USING (run_id)) AS users USING (series);

CREATE OR REPLACE VIEW observations AS
SELECT vintage, series, CAST(first_month + to_months(CAST(place AS INTEGER)) AS DATE) AS month, value
FROM (
    SELECT vintage, series, first_month, unnest(range(len(levels))) * months_per_row AS place, unnest(levels) AS value
    FROM vintages JOIN file_series USING (file_id) CROSS JOIN dataset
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

CREATE OR REPLACE VIEW expectations AS
SELECT * FROM suite_choices
QUALIFY version = max(version) OVER (PARTITION BY suite) AND suite_hash IS NOT NULL;

CREATE OR REPLACE VIEW checks AS
WITH refused AS (
    SELECT vintage, file_id, run_id FROM set_aside
    WHERE vintage IS NOT NULL AND vintage NOT IN (SELECT vintage FROM files)
    QUALIFY row_number() OVER (PARTITION BY vintage ORDER BY run_id DESC, file_id) = 1
), expected AS (
    SELECT * FROM file_expectations WHERE suite_hash IN (SELECT suite_hash FROM expectations)
    QUALIFY run_id = max(run_id) OVER (PARTITION BY file_id, suite_hash)
)
SELECT vintage, name, severity, passed, detail
FROM vintages JOIN file_checks USING (file_id)
WHERE file_checks.previous_file_id = vintages.previous_file_id OR file_checks.previous_file_id IS NULL
QUALIFY file_checks.run_id = max(file_checks.run_id) OVER (PARTITION BY file_id, file_checks.previous_file_id)
UNION ALL
SELECT vintage, name, severity, passed, detail FROM refused JOIN file_checks USING (file_id, run_id)
UNION ALL
SELECT vintage, name, severity, passed, detail
FROM (SELECT vintage, file_id FROM vintages UNION ALL SELECT vintage, file_id FROM refused) JOIN expected USING (file_id);

CREATE OR REPLACE VIEW revisions AS
SELECT vintage, previous_vintage, file_revisions.* EXCLUDE (file_id, previous_file_id)
FROM vintages JOIN file_revisions USING (file_id, previous_file_id)
QUALIFY file_revisions.rowid = max(file_revisions.rowid) OVER (PARTITION BY file_id, series);

CREATE OR REPLACE VIEW suspects AS
WITH latest AS (
    SELECT vintage, inspection_id FROM vintages JOIN file_inspections USING (file_id)
    WHERE file_inspections.previous_file_id IS NOT DISTINCT FROM vintages.previous_file_id
    QUALIFY suspects_version = max(suspects_version) OVER (PARTITION BY vintage)
)
SELECT vintage, file_suspects.* EXCLUDE (inspection_id) FROM latest JOIN file_suspects USING (inspection_id)
ORDER BY vintage, series, month;

CREATE OR REPLACE VIEW failures AS
-- Every run tries all that is missing, so the failures that stand are the last run's.
SELECT vintage, stage, subject, reason, stage_runs.run_id FROM vintages JOIN stage_runs USING (file_id)
WHERE reason IS NOT NULL AND stage_runs.run_id = (SELECT max(run_id) FROM runs WHERE command <> 'simulate');
