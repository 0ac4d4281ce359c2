-- The map of pairs.

CREATE OR REPLACE VIEW maps AS
SELECT vintage, result_maps.* EXCLUDE (result_id, map_version, run_id), map_version, result_maps.run_id, result_id
FROM vintages CROSS JOIN (FROM map_choices ORDER BY run_id DESC LIMIT 1)
JOIN result_maps ON result_id = file_id || '/' || settings_hash
QUALIFY map_version = max(map_version) OVER (PARTITION BY vintage)
ORDER BY vintage;

CREATE OR REPLACE VIEW pairs AS
SELECT vintage, result_pairs.* EXCLUDE (result_id, map_version), series_1 || ' ~ ' || series_2 AS relation, result_id
FROM maps JOIN result_pairs USING (result_id, map_version)
ORDER BY vintage, q_value, p_value, relation;

CREATE OR REPLACE VIEW map_alerts AS
-- A pair's spell begins once it is found in three vintages in a row, and ends once it is missing from three.
-- A family comes with its first spell and goes with its last, so growing, shrinking and splitting raise nothing.
WITH mapped AS (
    SELECT vintage, row_number() OVER (ORDER BY vintage) AS place FROM maps WHERE reason IS NULL
), sightings AS (
    SELECT *, place - lag(place, 1, -3) OVER by_pair > 3 AS is_back, place - lag(place, 2) OVER by_pair = 2 AS is_third
    FROM pairs JOIN mapped USING (vintage) WINDOW by_pair AS (PARTITION BY relation ORDER BY place)
), spells AS (
    SELECT
        [series_1, series_2] AS members, min(place) AS first, min(place) FILTER (is_third) AS came, max(place) + 3 AS gone,
        arg_min(family, place) FILTER (is_third) AS first_family, arg_max(family, place) AS last_family
    FROM (SELECT *, sum(is_back::INT) OVER (PARTITION BY relation ORDER BY place) AS spell FROM sightings)
    GROUP BY members, spell HAVING came IS NOT NULL
), tied AS (
    SELECT DISTINCT unnest(members) AS series, came, gone FROM spells
), turns AS (
    SELECT came AS place, true AS has_come, first_family AS family FROM spells WHERE first > 3
    UNION SELECT gone, false, last_family FROM spells
), continued AS (
    SELECT place, has_come, family FROM (SELECT *, unnest(family) AS series FROM turns) JOIN tied USING (series)
    WHERE CASE WHEN has_come THEN came < place AND place <= gone ELSE came <= place AND place < gone END
)
SELECT vintage, has_come, family, printf(
    CASE WHEN has_come THEN 'A family of %d series has come, and held for three vintages: %s%s.'
    ELSE 'A family of %d series has gone: it has not been found for three vintages: %s%s.' END,
    len(family), array_to_string(family[:12], ', '), CASE WHEN len(family) > 12 THEN ' and more' ELSE '' END
) AS detail
FROM turns ANTI JOIN continued USING (place, has_come, family) JOIN mapped USING (place);
