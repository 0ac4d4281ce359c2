"""Simulated files and tables for the tests, and short ways to look into a database."""

from datetime import date
from functools import cache

import numpy as np
from simulated import simulate_vintages

import hurstwatch
from hurstwatch.fredmd.months import add_months
from hurstwatch.fredmd.table import Table

RESULT_VIEWS = {
    "trend": "* EXCLUDE (run_id)",
    **dict.fromkeys(["modes", "exponents", "all_spectra", "stationarity", "checks", "changes", "revisions"], "*"),
    **dict.fromkeys(["alerts", "panels", "directions", "epsilon_path"], "*"),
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


def edit_line(content, index, change):
    lines = content.decode().split("\r\n")
    lines[index] = change(lines[index])
    return "\r\n".join(lines).encode()


def revise(content):
    """The same vintage with one old value changed."""
    return edit_line(content, 300, lambda line: line.rpartition(",")[0] + ",1001.5")


def drop_a_name(content):
    return edit_line(content, 0, lambda line: line.replace(",TB3MS", ""))


def make_table(columns, first=date(1960, 1, 1)):
    values = np.column_stack(list(columns.values())).astype(float)
    months = tuple(add_months(first, step) for step in range(len(values)))
    names = tuple(columns)
    return Table(names, names, months, values, np.full(len(names), 2.0), np.zeros(len(names), int), True, {}, ())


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
    return {
        view: fetch(db, f"SELECT {columns} FROM {view} {grouping.get(view, '')} ORDER BY ALL")
        for view, columns in RESULT_VIEWS.items()
    }
