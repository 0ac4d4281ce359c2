-- Format 4: the map of pairs, and each watched gap's recent path.

CREATE TABLE map_choices (
    settings VARCHAR,
    settings_hash VARCHAR,
    run_id INTEGER NOT NULL
);

CREATE TABLE result_maps (
    result_id VARCHAR NOT NULL,
    map_version INTEGER NOT NULL,
    n_pairs INTEGER,
    n_families INTEGER,
    n_series INTEGER,
    n_tested INTEGER,
    fdr DOUBLE,
    warnings VARCHAR[],
    reason VARCHAR,
    run_id INTEGER NOT NULL
);

CREATE TABLE result_pairs (
    result_id VARCHAR NOT NULL,
    map_version INTEGER NOT NULL,
    series_1 VARCHAR NOT NULL,
    series_2 VARCHAR NOT NULL,
    q_value DOUBLE NOT NULL,
    p_value DOUBLE NOT NULL,
    weight DOUBLE NOT NULL,
    kind VARCHAR NOT NULL,
    d DOUBLE NOT NULL,
    formula VARCHAR NOT NULL,
    n_months INTEGER NOT NULL,
    family VARCHAR[] NOT NULL
);

CREATE TABLE result_recent_gaps (
    result_id VARCHAR NOT NULL,
    relation VARCHAR NOT NULL,
    recent_z FLOAT[] NOT NULL,
    run_id INTEGER NOT NULL
);
