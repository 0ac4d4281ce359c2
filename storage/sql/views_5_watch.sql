-- How each relation stands: those of the watchlist, and those that the studies and the map found.

CREATE OR REPLACE VIEW watchlist AS
FROM relation_choices QUALIFY version = max(version) OVER (PARTITION BY relation) AND formula IS NOT NULL;

CREATE OR REPLACE VIEW current_watch AS
WITH wanted AS (
    SELECT vintage, 'watchlist' AS source, relation AS name, NULL AS study, file_id || '/' || settings_hash AS result_id
    FROM vintages, watchlist
    UNION ALL SELECT vintage, 'study', NULL, study, key FROM current_keys WHERE analysis = 'cointegration'
    UNION ALL SELECT vintage, 'map', NULL, NULL, result_id FROM maps
)
SELECT
    vintage, coalesce(name, relation) AS relation,
    result_watch.* EXCLUDE (relation, result_id, cointegration_version, monitor_version, run_id),
    study, cointegration_version, monitor_version, run_id, result_id, source
FROM wanted JOIN result_watch USING (result_id)
QUALIFY run_id = max(run_id) OVER (PARTITION BY result_id);

CREATE OR REPLACE VIEW watch AS
SELECT * EXCLUDE (reason) FROM current_watch WHERE reason IS NULL ORDER BY vintage, source DESC, study, relation;

CREATE OR REPLACE VIEW watch_skipped AS
SELECT vintage, relation, reason FROM current_watch WHERE reason IS NOT NULL AND source = 'watchlist';

CREATE OR REPLACE VIEW watch_alerts AS
-- A break is told at once. It is over only after three vintages without it, so that revisions cannot make it flicker.
WITH spells AS (
    SELECT *, bool_or(state IS NOT DISTINCT FROM 'broken') OVER (by_relation ROWS 2 PRECEDING) AS is_broken
    FROM current_watch WHERE reason IS NULL WINDOW by_relation AS (PARTITION BY study, relation ORDER BY vintage)
), turns AS (
    FROM spells QUALIFY is_broken <> lag(is_broken) OVER (PARTITION BY study, relation ORDER BY vintage)
), doubts AS (
    SELECT vintage, string_agg(DISTINCT series, ', ' ORDER BY series) AS names FROM turns JOIN suspects USING (vintage)
    WHERE is_broken AND suspects.last_month >= since AND (series IN terms OR 'log(' || series || ')' IN terms)
    GROUP BY vintage
)
SELECT vintage, CASE WHEN is_broken THEN 'Broken: ' ELSE 'No longer broken, for three vintages: ' END || string_agg(
    relation || coalesce(' of study ' || study, ' (' || formula || ')') || CASE
        WHEN NOT is_broken THEN ''
        WHEN months_per_row = 1 THEN ', since ' || strftime(since, '%Y-%m')
        ELSE ', since ' || year(since) || 'Q' || quarter(since) END,
    '; ' ORDER BY study NULLS FIRST, relation
) || '.' || coalesce(CASE WHEN is_broken THEN ' Suspect values may be behind it, in ' || names || '.' END, '') AS detail
FROM turns LEFT JOIN doubts USING (vintage) CROSS JOIN dataset GROUP BY vintage, is_broken, names;
