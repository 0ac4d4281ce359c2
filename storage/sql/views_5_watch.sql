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
    study, cointegration_version, monitor_version, run_id, result_id, source, recent_z
FROM wanted JOIN result_watch USING (result_id) LEFT JOIN result_recent_gaps USING (result_id, relation, run_id)
QUALIFY run_id = max(run_id) OVER (PARTITION BY result_id);

CREATE OR REPLACE VIEW watch AS
SELECT * EXCLUDE (reason, recent_z) FROM current_watch WHERE reason IS NULL ORDER BY vintage, source DESC, study, relation;

CREATE OR REPLACE VIEW watch_skipped AS
SELECT vintage, relation, reason FROM current_watch WHERE reason IS NOT NULL AND source = 'watchlist';

CREATE OR REPLACE VIEW watch_changes AS
-- from_refit: what this vintage says of the month that was the last in the vintage before, against what that one said.
SELECT
    now.vintage, now.relation, now.source, now.study, earlier.state AS previous_state, now.gap_z - earlier.gap_z AS change,
    now.recent_z[-1 - datediff('month', earlier.last_month, now.last_month) // months_per_row] - earlier.gap_z AS from_refit,
    change - from_refit AS from_new_months
FROM current_watch AS now JOIN vintages USING (vintage) CROSS JOIN dataset
JOIN current_watch AS earlier ON earlier.vintage = previous_vintage
    AND (earlier.source, earlier.relation) = (now.source, now.relation) AND earlier.study IS NOT DISTINCT FROM now.study
WHERE earlier.last_month <= now.last_month AND from_refit IS NOT NULL;

CREATE OR REPLACE VIEW watch_alerts AS
-- A break is told at once. So that revisions cannot make it flicker, it is over only when the gap is not stretched
-- either, after three vintages without it. The map's pairs, whose weights move more, need six.
-- Breaks in one family that are dated within a year are one: the first is told, and the last to mend. A relation that
-- is not the map's has only its own series for a family, and one of the watchlist is always told.
-- A gap that holds since the very date of its break has not come back: its old level was given up.
WITH sightings AS (
    SELECT *, row_number() OVER (PARTITION BY source, study, relation ORDER BY vintage) AS place,
        [regexp_replace(term, '^log[(](.*)[)]$', '\1') FOR term IN terms] AS members, coalesce(mapped, members) AS family
    FROM current_watch LEFT JOIN (SELECT result_id, relation, family AS mapped FROM pairs) USING (result_id, relation)
    WHERE reason IS NULL
), states AS (
    SELECT *, coalesce(last_broken > coalesce(max(place) FILTER (is_over) OVER so_far, 0), false) AS is_broken
    FROM (
        SELECT *, max(place) FILTER (state = 'broken') OVER so_far AS last_broken,
            arg_max(since, vintage) FILTER (state = 'broken') OVER so_far AS dated,
            place - last_broken >= CASE source WHEN 'map' THEN 6 ELSE 3 END AND state IS DISTINCT FROM 'stretched' AS is_over
        FROM sightings WINDOW so_far AS (PARTITION BY source, study, relation ORDER BY vintage)
    ) WINDOW so_far AS (PARTITION BY source, study, relation ORDER BY vintage)
), spells AS (  -- breaking again, dated over a year after the last time, is news even if that was not over yet
    SELECT *, is_broken <> lag(is_broken, 1, false) OVER so_far
        OR lag(state) OVER so_far IS DISTINCT FROM 'broken'
        AND datediff('month', max(dated) OVER (so_far ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), dated) > 12 AS is_turn
    FROM states WINDOW so_far AS (PARTITION BY source, study, relation ORDER BY vintage) QUALIFY is_turn OR is_broken
), told AS (
    FROM spells AS own WHERE is_turn AND place > 1 AND NOT EXISTS (
        FROM spells AS kin
        WHERE own.source <> 'watchlist' AND list_has_any(kin.family, own.family)
        AND abs(datediff('month', kin.dated, own.dated)) <= 12 AND CASE
            WHEN own.is_broken THEN kin.vintage < own.vintage
            WHEN kin.is_broken THEN kin.vintage = own.vintage
            ELSE kin.vintage < own.vintage AND kin.relation = own.relation END
    )
    QUALIFY source <> 'map' OR NOT bool_or(source = 'study') OVER (PARTITION BY vintage, relation, is_broken)
), doubts AS (
    SELECT vintage, string_agg(DISTINCT series, ', ' ORDER BY series) AS names FROM told JOIN suspects USING (vintage)
    WHERE is_broken AND suspects.last_month >= since AND series IN members
    GROUP BY vintage
), named AS (
    SELECT vintage, is_broken, source, CASE
        WHEN source = 'watchlist' THEN any_value(relation || ' (' || formula || ')')
        WHEN source = 'study' THEN any_value(relation || ' of study ' || study)
        WHEN count(*) = 1 THEN any_value(relation) || ' of the map'
        ELSE printf('%d pairs of one family in the map (%s%s)', count(*),
            array_to_string(list(relation ORDER BY relation)[:3], ', '), CASE WHEN count(*) > 3 THEN ', …' ELSE '' END)
    END || CASE
        WHEN NOT is_broken AND bool_and(abs(datediff('month', dated, since)) < 3 * months_per_row) THEN ', at a new level'
        WHEN NOT is_broken THEN ''
        WHEN months_per_row = 1 THEN ', since ' || strftime(min(since), '%Y-%m')
        ELSE ', since ' || year(min(since)) || 'Q' || quarter(min(since))
    END AS name
    FROM told, dataset GROUP BY vintage, is_broken, source, study, coalesce(mapped[1], relation), months_per_row
)
SELECT
    vintage,
    CASE WHEN is_broken THEN 'Broken: ' ELSE 'No longer broken: ' END || string_agg(name, '; ' ORDER BY source DESC, name) || '.'
        || coalesce(CASE WHEN is_broken THEN ' Suspect values may be behind it, in ' || names || '.' END, '') AS detail,
    is_broken
FROM named LEFT JOIN doubts USING (vintage) GROUP BY vintage, is_broken, names;
