-- Format 2: cointegration, suspect values, and users' expectations.
--
-- A user's own table or view of one of these names is renamed first:
-- new view: cointegration
-- new view: cointegration_history
-- new view: cointegration_simulations
-- new view: cointegration_skipped
-- new view: current_cointegration
-- new view: current_results
-- new view: expectations
-- new view: panel_suspects
-- new view: relations
-- new view: series_exponents
-- new view: series_titles
-- new view: suspects

CREATE TABLE study_options (
    study VARCHAR NOT NULL,
    cointegration BOOLEAN NOT NULL,
    run_id INTEGER NOT NULL
);

CREATE TABLE result_cointegration (
    result_id VARCHAR NOT NULL,
    cointegration_version INTEGER NOT NULL,
    p_value DOUBLE,
    n_relations INTEGER,
    n_firm INTEGER,
    step_p_values DOUBLE[],
    level DOUBLE,
    warnings VARCHAR[],
    reason VARCHAR,
    run_id INTEGER NOT NULL
);

CREATE TABLE result_relations (
    result_id VARCHAR NOT NULL,
    cointegration_version INTEGER NOT NULL,
    relation VARCHAR NOT NULL,
    series VARCHAR NOT NULL,
    weight DOUBLE NOT NULL,
    weight_low DOUBLE,
    weight_high DOUBLE,
    position INTEGER NOT NULL,
    step INTEGER NOT NULL,
    formula VARCHAR NOT NULL,
    hurst DOUBLE,
    series_hurst DOUBLE,
    p_value DOUBLE,
    is_firm BOOLEAN NOT NULL
);

CREATE TABLE result_series_exponents (
    result_id VARCHAR NOT NULL,
    cointegration_version INTEGER NOT NULL,
    series VARCHAR NOT NULL,
    hurst DOUBLE
);

CREATE TABLE file_inspections (
    inspection_id VARCHAR NOT NULL,
    file_id VARCHAR NOT NULL,
    previous_file_id VARCHAR,
    suspects_version INTEGER NOT NULL,
    run_id INTEGER NOT NULL
);

CREATE TABLE file_suspects (
    inspection_id VARCHAR NOT NULL,
    series VARCHAR NOT NULL,
    month DATE NOT NULL,
    reason VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,
    last_month DATE NOT NULL,
    value DOUBLE
);

CREATE TABLE suite_choices (
    suite VARCHAR NOT NULL,
    version INTEGER NOT NULL,
    suite_hash VARCHAR,
    definition VARCHAR,
    run_id INTEGER NOT NULL
);

CREATE TABLE file_expectations (
    file_id VARCHAR NOT NULL,
    suite_hash VARCHAR NOT NULL,
    name VARCHAR NOT NULL,
    severity VARCHAR NOT NULL,
    passed BOOLEAN NOT NULL,
    detail VARCHAR NOT NULL,
    run_id INTEGER NOT NULL
);

CREATE TABLE cointegration_designs (
    design_id VARCHAR NOT NULL,
    design VARCHAR NOT NULL,
    description VARCHAR NOT NULL,
    n_months INTEGER NOT NULL,
    n_series INTEGER NOT NULL,
    true_relations INTEGER NOT NULL,
    seed BIGINT NOT NULL
);

CREATE TABLE cointegration_runs (
    design_id VARCHAR NOT NULL,
    replicate INTEGER NOT NULL,
    method VARCHAR NOT NULL,
    n_relations INTEGER NOT NULL,
    p_value DOUBLE,
    right_names BOOLEAN,
    n_weights INTEGER,
    n_covered INTEGER,
    run_id INTEGER NOT NULL
);
