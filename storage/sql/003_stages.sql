-- Format 3: the data set, one record of all stages' work, a study's analyses apart from its panel, and views that follow
-- the code.

CREATE TABLE view_history (
    views_hash VARCHAR NOT NULL,
    view_names VARCHAR[] NOT NULL,
    applied_at TIMESTAMP NOT NULL,
    hurstwatch_version VARCHAR NOT NULL
);

CREATE TABLE dataset_choices (
    dataset VARCHAR NOT NULL,
    frequency VARCHAR NOT NULL,
    settings VARCHAR NOT NULL,
    run_id INTEGER NOT NULL
);

CREATE TABLE dataset_series (
    series VARCHAR NOT NULL,
    title VARCHAR,
    series_group VARCHAR,
    run_id INTEGER NOT NULL
);

CREATE TABLE study_analyses (
    study VARCHAR NOT NULL,
    analysis VARCHAR NOT NULL,
    settings_hash VARCHAR NOT NULL,
    settings VARCHAR NOT NULL,
    run_id INTEGER NOT NULL
);

INSERT INTO study_analyses
SELECT study, 'hurst', settings_hash, settings, run_id FROM study_choices WHERE settings IS NOT NULL;

CREATE TABLE file_panels (
    panel_id VARCHAR NOT NULL,
    n_series INTEGER NOT NULL,
    n_months INTEGER NOT NULL,
    first_month DATE,
    last_month DATE,
    logged VARCHAR[],
    run_id INTEGER NOT NULL
);

CREATE TABLE relation_choices (
    relation VARCHAR NOT NULL,
    version INTEGER NOT NULL,
    formula VARCHAR,
    trend VARCHAR,
    settings_hash VARCHAR,
    run_id INTEGER NOT NULL
);

CREATE TABLE result_watch (
    result_id VARCHAR NOT NULL,
    cointegration_version INTEGER NOT NULL,
    monitor_version INTEGER NOT NULL,
    relation VARCHAR,
    gap DOUBLE,
    state VARCHAR,
    since DATE,
    half_life DOUBLE,
    half_life_low DOUBLE,
    half_life_high DOUBLE,
    gap_z DOUBLE,
    gap_percentile DOUBLE,
    adjustment VARCHAR,
    formula VARCHAR,
    terms VARCHAR[],
    trend VARCHAR,
    last_month DATE,
    reason VARCHAR,
    run_id INTEGER NOT NULL
);

CREATE TABLE stage_runs (
    stage VARCHAR NOT NULL,
    stage_version INTEGER NOT NULL,
    key VARCHAR NOT NULL,
    file_id VARCHAR,
    subject VARCHAR,
    reason VARCHAR,
    run_id INTEGER
);

-- From version 2 of the test of cointegration on.
CREATE TABLE result_terms (
    result_id VARCHAR NOT NULL,
    cointegration_version INTEGER NOT NULL,
    trend VARCHAR NOT NULL,
    seasons INTEGER NOT NULL
);

CREATE TABLE result_gaps (
    result_id VARCHAR NOT NULL,
    cointegration_version INTEGER NOT NULL,
    step INTEGER NOT NULL,
    kind VARCHAR NOT NULL,
    trend VARCHAR NOT NULL,
    family VARCHAR[] NOT NULL
);

CREATE TABLE result_identities (
    result_id VARCHAR NOT NULL,
    cointegration_version INTEGER NOT NULL,
    formula VARCHAR NOT NULL,
    set_aside VARCHAR NOT NULL,
    is_exact BOOLEAN NOT NULL
);

-- What the earlier formats have done already.
INSERT INTO stage_runs (stage, stage_version, key)
SELECT 'validate', 1, file_id FROM files
UNION SELECT 'validate', 1, file_id || '/' || suite_hash FROM file_expectations
UNION SELECT 'screen', 1, file_id FROM files
UNION SELECT 'estimate', 1, result_id FROM results
UNION SELECT 'cointegrate', cointegration_version, result_id FROM result_cointegration
UNION SELECT 'inspect', suspects_version, file_id || '/' || coalesce(previous_file_id, 'None') FROM file_inspections
UNION SELECT 'compare', 1, file_id || '/' || previous_file_id FROM file_revisions
UNION SELECT 'explain', 1, result_id || ' ' || previous_result_id FROM result_changes;

CREATE TABLE pair_designs (
    design_id VARCHAR NOT NULL,
    design VARCHAR NOT NULL,
    description VARCHAR NOT NULL,
    n_months INTEGER NOT NULL,
    n_series INTEGER NOT NULL,
    true_pairs INTEGER NOT NULL,
    seed BIGINT NOT NULL
);

CREATE TABLE pair_runs (
    design_id VARCHAR NOT NULL,
    replicate INTEGER NOT NULL,
    method VARCHAR NOT NULL,
    n_reported INTEGER NOT NULL,
    n_true INTEGER NOT NULL,
    run_id INTEGER NOT NULL
);
