"""Simulated files and tables for the tests, and short ways to look into a database."""

from datetime import date
from functools import cache

import numpy as np
from simulated import simulate_vintages

import hurstwatch
from hurstwatch.base.months import add_months
from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.datasets.table import Table, read_table

RESULT_VIEWS = {
    "trend": "* EXCLUDE (run_id)",
    **dict.fromkeys(["modes", "exponents", "all_spectra", "stationarity", "checks", "changes", "revisions"], "*"),
    **dict.fromkeys(["alerts", "panels", "directions", "epsilon_path"], "*"),
    "cointegration": "* EXCLUDE (run_id)",
    **dict.fromkeys(["relations", "series_exponents", "suspects", "panel_suspects"], "*"),
    **dict.fromkeys(["watch", "maps"], "* EXCLUDE (run_id)"),
    **dict.fromkeys(["pairs", "watch_changes"], "*"),
    "observations": "vintage, count(*), bit_xor(hash(series, month, value))",
}


@cache
def get_vintages():
    return {f"{simulated.vintage:%Y-%m}": simulated.content for simulated in simulate_vintages()}


def write_vintages(folder, *labels):
    folder.mkdir(parents=True, exist_ok=True)
    for label in labels or get_vintages():
        (folder / f"{label}.csv").write_bytes(get_vintages()[label])
    return folder


def backfill(source, db, **options):
    from hurstwatch.flows.pipeline import backfill_flow  # only once a server is set

    return backfill_flow(str(source), str(db), workers=1, **options)


def write(folder, name, content):
    folder.mkdir(exist_ok=True)
    (folder / name).write_bytes(content)
    return folder / name


def edit_line(content, index, change):
    lines = content.decode().split("\r\n")
    lines[index] = change(lines[index])
    return "\r\n".join(lines).encode()


def revise(content):
    """The same vintage with one old value changed."""
    return edit_line(content, 300, lambda line: line.rpartition(",")[0] + ",1001.5")


def edit_series(content, name, change):
    """The same vintage with `change` applied to one series. It gets that series, and all of them by name."""
    table = read_table(content)
    columns = dict(zip(table.names, table.values.T, strict=True))
    values = iter(change(columns[name].copy(), columns))
    lines = [line.split(",") for line in content.decode().splitlines()]
    for cells in lines[2:]:
        cells[1 + table.names.index(name)] = f"{next(values):.6f}".replace("nan", "")
    return "\r\n".join(map(",".join, lines)).encode()


def slip_a_decimal(content, name="GS10", row=400):
    return edit_series(content, name, lambda values, _: values * np.where(np.arange(len(values)) == row, 100, 1))


def tie(content):
    """The same vintage with GS5 cointegrated with GS10: 0.9 times it, plus a stationary error."""
    error = np.random.default_rng(5).normal(0, 2, 2000)
    return edit_series(content, "GS5", lambda values, columns: 0.9 * columns["GS10"] + error[: len(values)])


def drop_a_name(content):
    return edit_line(content, 0, lambda line: line.replace(",TB3MS", ""))


def make_table(columns, first=date(1960, 1, 1)):
    values = np.column_stack(list(columns.values())).astype(float)
    months = tuple(add_months(first, step) for step in range(len(values)))
    names = tuple(columns)
    return Table(names, names, months, values, np.full(len(names), 2.0), np.zeros(len(names), int), FRED_MD, {}, ())


def make_walks(names, n=400, seed=0):
    rng = np.random.default_rng(seed)
    return {name: 500 + rng.standard_normal(n).cumsum() for name in names}


def fetch(db, query, *parameters):
    with hurstwatch.connect(db) as connection:
        return connection.execute(query, parameters or None).fetchall()


def fetch_column(db, query, *parameters):
    return [row[0] for row in fetch(db, query, *parameters)]


def list_stored(db):
    return fetch_column(db, "SELECT strftime(vintage, '%Y-%m') FROM vintages ORDER BY 1")


def snapshot(db):
    """Every result as users see it, less the run that stored it."""
    grouping = {"observations": "GROUP BY ALL"}
    with hurstwatch.connect(db) as connection:
        return {
            view: connection.execute(f"SELECT {columns} FROM {view} {grouping.get(view, '')} ORDER BY ALL").fetchall()
            for view, columns in RESULT_VIEWS.items()
        }
