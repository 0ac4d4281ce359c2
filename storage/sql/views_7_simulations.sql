-- The Monte Carlo study.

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

CREATE OR REPLACE VIEW cointegration_simulations AS
WITH scores AS (
    SELECT
        design_id, method, count(*) AS n_runs,
        avg(CAST(n_relations > 0 AS INTEGER)) AS rejects,
        avg(CAST(n_relations = true_relations AS INTEGER)) AS right_count,
        avg(CAST(n_relations > true_relations AS INTEGER)) AS too_many,
        avg(CAST(right_names AS INTEGER)) AS right_names,
        sum(n_covered) / nullif(sum(n_weights), 0) AS weight_coverage
    FROM cointegration_runs JOIN cointegration_designs USING (design_id) GROUP BY design_id, method
)
SELECT * FROM cointegration_designs JOIN scores USING (design_id);

CREATE OR REPLACE VIEW pair_simulations AS
WITH scores AS (
    SELECT
        design_id, method, count(*) AS n_runs,
        avg(CAST(n_reported > 0 AS INTEGER)) AS any_pair,
        sum(n_reported - n_true) / nullif(sum(n_reported), 0) AS false_share,
        sum(n_true) / nullif(sum(true_pairs), 0) AS found_share
    FROM pair_runs JOIN pair_designs USING (design_id) GROUP BY design_id, method
)
SELECT * FROM pair_designs JOIN scores USING (design_id);
