-- Format 1. Rows are only ever added. glossary.toml describes every table and column.

CREATE TABLE format_history (
    format_version INTEGER NOT NULL,
    applied_at TIMESTAMP NOT NULL,
    hurstwatch_version VARCHAR NOT NULL
);

CREATE TABLE runs (
    run_id INTEGER NOT NULL,
    run_at TIMESTAMP NOT NULL,
    command VARCHAR NOT NULL,
    source VARCHAR,
    flow_run_id VARCHAR,
    hurstwatch_version VARCHAR NOT NULL,
    library_versions VARCHAR NOT NULL
);

CREATE TABLE original_parts (
    file_hash VARCHAR NOT NULL,
    part INTEGER NOT NULL,
    content BLOB NOT NULL
);

CREATE TABLE files (
    file_id VARCHAR NOT NULL,
    vintage DATE NOT NULL,
    file_hash VARCHAR NOT NULL,
    file_name VARCHAR NOT NULL,
    origin VARCHAR NOT NULL,
    is_reissue BOOLEAN NOT NULL,
    is_inferred BOOLEAN NOT NULL,
    first_month DATE NOT NULL,
    last_month DATE NOT NULL,
    n_series INTEGER NOT NULL,
    run_id INTEGER NOT NULL
);

CREATE TABLE file_choices (
    vintage DATE NOT NULL,
    version INTEGER NOT NULL,
    file_id VARCHAR NOT NULL,
    run_id INTEGER NOT NULL
);

CREATE TABLE file_rejections (
    file_id VARCHAR NOT NULL,
    vintage DATE,
    file_hash VARCHAR,
    file_name VARCHAR NOT NULL,
    origin VARCHAR NOT NULL,
    reason VARCHAR NOT NULL,
    run_id INTEGER NOT NULL
);

CREATE TABLE file_series (
    file_id VARCHAR NOT NULL,
    series VARCHAR NOT NULL,
    published_as VARCHAR NOT NULL,
    series_group VARCHAR,
    transform_code INTEGER,
    levels DOUBLE[] NOT NULL
);

CREATE TABLE file_checks (
    file_id VARCHAR NOT NULL,
    previous_file_id VARCHAR,
    name VARCHAR NOT NULL,
    severity VARCHAR NOT NULL,
    passed BOOLEAN NOT NULL,
    detail VARCHAR NOT NULL,
    run_id INTEGER NOT NULL
);

CREATE TABLE file_screenings (
    file_id VARCHAR NOT NULL,
    series VARCHAR NOT NULL,
    adf_statistic DOUBLE,
    adf_p_value DOUBLE,
    adf_lags INTEGER,
    kpss_statistic DOUBLE,
    kpss_p_value DOUBLE,
    kpss_lags INTEGER,
    verdict VARCHAR NOT NULL,
    first_month DATE,
    n_months INTEGER NOT NULL
);

CREATE TABLE file_revisions (
    file_id VARCHAR NOT NULL,
    previous_file_id VARCHAR NOT NULL,
    series VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,
    n_compared INTEGER NOT NULL,
    n_revised INTEGER NOT NULL,
    n_withdrawn INTEGER NOT NULL,
    first_revised DATE,
    scale_factor DOUBLE,
    largest_revision DOUBLE
);

CREATE TABLE study_choices (
    study VARCHAR NOT NULL,
    version INTEGER NOT NULL,
    settings_hash VARCHAR,
    settings VARCHAR,
    run_id INTEGER NOT NULL
);

CREATE TABLE results (
    result_id VARCHAR NOT NULL,
    file_id VARCHAR NOT NULL,
    settings_hash VARCHAR NOT NULL,
    n_series INTEGER NOT NULL,
    n_months INTEGER NOT NULL,
    n_modes INTEGER,
    mean_exponent DOUBLE,
    exponent_sd DOUBLE,
    p_value DOUBLE,
    mean_low DOUBLE,
    mean_high DOUBLE,
    sd_low DOUBLE,
    sd_high DOUBLE,
    noise_sd DOUBLE,
    level DOUBLE,
    epsilon DOUBLE,
    grid_max DOUBLE,
    first_month DATE,
    last_month DATE,
    method VARCHAR NOT NULL,
    method_version VARCHAR NOT NULL,
    reason VARCHAR,
    run_id INTEGER NOT NULL
);

CREATE TABLE result_series (
    result_id VARCHAR NOT NULL,
    series VARCHAR NOT NULL,
    included BOOLEAN NOT NULL,
    reason VARCHAR,
    n_interpolated INTEGER NOT NULL
);

CREATE TABLE result_spectra (
    result_id VARCHAR NOT NULL,
    transform VARCHAR NOT NULL,
    octave INTEGER NOT NULL,
    rank INTEGER NOT NULL,
    eigenvalue DOUBLE NOT NULL,
    in_study BOOLEAN NOT NULL
);

CREATE TABLE result_exponents (
    result_id VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    hurst DOUBLE NOT NULL,
    mode INTEGER NOT NULL,
    single_scale_hurst DOUBLE,
    eigenvalue_rank INTEGER,
    at_limit BOOLEAN,
    octave_variances DOUBLE[]
);

CREATE TABLE result_modes (
    result_id VARCHAR NOT NULL,
    mode INTEGER NOT NULL,
    hurst DOUBLE NOT NULL,
    probability DOUBLE NOT NULL,
    hurst_low DOUBLE,
    hurst_high DOUBLE,
    probability_low DOUBLE,
    probability_high DOUBLE,
    n_exponents INTEGER NOT NULL
);

CREATE TABLE result_path (
    result_id VARCHAR NOT NULL,
    step INTEGER NOT NULL,
    epsilon DOUBLE NOT NULL,
    n_modes INTEGER NOT NULL,
    icsd DOUBLE NOT NULL,
    chosen BOOLEAN NOT NULL,
    clusters INTEGER[] NOT NULL
);

CREATE TABLE result_counts (
    result_id VARCHAR NOT NULL,
    n_modes INTEGER NOT NULL,
    share DOUBLE NOT NULL
);

CREATE TABLE result_weights (
    result_id VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    series VARCHAR NOT NULL,
    weight DOUBLE NOT NULL
);

CREATE TABLE result_changes (
    result_id VARCHAR NOT NULL,
    previous_result_id VARCHAR NOT NULL,
    measure VARCHAR NOT NULL,
    change DOUBLE NOT NULL,
    from_panel DOUBLE NOT NULL,
    from_revisions DOUBLE NOT NULL,
    from_new_months DOUBLE NOT NULL,
    panel_change VARCHAR
);

CREATE TABLE simulation_designs (
    design_id VARCHAR NOT NULL,
    family VARCHAR NOT NULL,
    n_months INTEGER NOT NULL,
    n_series INTEGER NOT NULL,
    true_modes DOUBLE[] NOT NULL,
    true_weights DOUBLE[] NOT NULL,
    delta DOUBLE,
    noise VARCHAR NOT NULL,
    mixing VARCHAR NOT NULL,
    octaves INTEGER[] NOT NULL,
    seed BIGINT NOT NULL
);

CREATE TABLE simulation_runs (
    design_id VARCHAR NOT NULL,
    replicate INTEGER NOT NULL,
    method VARCHAR NOT NULL,
    n_modes INTEGER NOT NULL,
    is_right BOOLEAN NOT NULL,
    mode_error DOUBLE,
    epsilon DOUBLE,
    p_value DOUBLE,
    covers_mean BOOLEAN,
    covers_lowest BOOLEAN,
    covers_highest BOOLEAN,
    run_id INTEGER NOT NULL
);
