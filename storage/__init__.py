"""The DuckDB file: its format, reading it and writing it. No other package imports duckdb."""
