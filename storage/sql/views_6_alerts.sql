-- What is worth a look.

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
), tested AS (  -- named once, so that DuckDB plans each of these two views once
    SELECT *, row_number() OVER (PARTITION BY study ORDER BY vintage) AS place FROM cointegration
), found AS (
    SELECT vintage, study, relation, formula, kind, d, family, list(series) AS members FROM relations GROUP BY ALL
), states AS (  -- the test's verdict, which has no relation, and whether each relation is there
    SELECT vintage, study, place, p_value, n_relations > 0 AS holds FROM tested
    UNION ALL BY NAME
    SELECT vintage, study, place, relation, ever.members, formula, kind, d, family, formula IS NOT NULL AS holds
    FROM tested JOIN (SELECT study, relation, any_value(members) AS members FROM found GROUP BY ALL) AS ever USING (study)
    LEFT JOIN found USING (vintage, study, relation)
), settled AS (
    SELECT *, lag(holds) OVER (PARTITION BY study, relation ORDER BY vintage) AS held_before
    FROM (
        FROM states WINDOW by_relation AS (PARTITION BY study, relation ORDER BY vintage)
        QUALIFY holds = lag(holds) OVER by_relation AND holds = lag(holds, 2) OVER by_relation
    )
), rebased AS (
    -- Only another basis of the same relations: one comes where another that has gone linked its series already,
    -- or goes while another that has come links them still. A change that settles at `place` began at place - 2.
    SELECT own.vintage, own.study, own.relation
    FROM settled AS own
    JOIN states AS linking ON linking.study = own.study AND list_has_all(linking.family, own.members)
        AND linking.place - own.place + 3 * own.holds::INT BETWEEN -2 AND 0
    JOIN states AS lacking ON (lacking.study, lacking.relation) = (linking.study, linking.relation)
        AND lacking.place = own.place - 3 * (NOT own.holds)::INT AND NOT lacking.holds
    WHERE own.holds <> own.held_before
), raised AS (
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
        || 'panel %+.3f, revisions %+.3f, new %s %+.3f.',
        CASE measure WHEN 'mean_exponent' THEN 'mean' ELSE 'spread' END,
        change, from_panel, from_revisions,
        (SELECT CASE months_per_row WHEN 1 THEN 'months' ELSE 'quarters' END FROM dataset), from_new_months
    )
    FROM steps JOIN changes USING (vintage, study)
    WHERE abs(change) > CASE measure WHEN 'mean_exponent' THEN mean_margin ELSE sd_margin END
    UNION ALL
    SELECT vintage, study, 'panel', 'The panel changed: ' || panel_change || '.'
    FROM changes WHERE measure = 'mean_exponent' AND panel_change IS NOT NULL
    UNION ALL
    SELECT vintage, study, 'cointegration', printf(
        'The series are %s cointegrated (p = %.3f), and that has held for three vintages.',
        CASE WHEN holds THEN 'now found to be' ELSE 'no longer found to be' END, p_value
    )
    FROM settled WHERE relation IS NULL AND holds <> held_before
    UNION ALL
    SELECT vintage, study, 'relation', CASE
        WHEN holds THEN 'The relation ' || relation || ' has come, and held for three vintages: ' || formula || '.'
            || CASE kind WHEN 'stationary' THEN ' Its gap is stationary.'
                WHEN 'slow' THEN printf(' Its gap returns, but slowly (d = %.2f).', d)
                WHEN 'wandering' THEN printf(' Its gap only wanders less than its series (d = %.2f).', d) ELSE '' END
        ELSE 'The relation ' || relation || ' has gone: it has not been found for three vintages.' END
    FROM settled ANTI JOIN rebased USING (vintage, study, relation) WHERE relation IS NOT NULL AND holds <> held_before
), doubts AS (  -- a wrong value moves a result when it comes, and again when it is mended
    SELECT
        vintage, study, names AS here, lag(names) OVER (PARTITION BY study ORDER BY vintage) AS earlier
    FROM current_panels LEFT JOIN (
        SELECT vintage, study, string_agg(DISTINCT series, ', ' ORDER BY series) AS names FROM panel_suspects GROUP BY ALL
    ) USING (vintage, study)
)
SELECT vintage, study, alert, detail || coalesce(
    ' The panel holds suspect values, in ' || here || '.',
    ' The panel of the vintage before held suspect values, in ' || earlier || '.',
    ''
) AS detail
FROM raised JOIN doubts USING (vintage, study)
WHERE NOT (starts_with(study, 'sector-') AND alert IN ('verdict', 'count'))
UNION ALL SELECT vintage, 'map', 'family', detail FROM map_alerts
UNION ALL SELECT vintage, 'watchlist', 'watch', detail FROM watch_alerts
ORDER BY vintage, study, alert, detail;
