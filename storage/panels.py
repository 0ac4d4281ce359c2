"""Read one vintage's series back."""

from datetime import date

import pandas as pd

from hurstwatch.storage.connection import Connection
from hurstwatch.storage.errors import StoreError


def find_vintage(connection: Connection, wanted: date | None) -> date:
    """The stored vintage of that month, or the newest."""
    stored: list[date] = [row[0] for row in connection.execute("SELECT vintage FROM vintages ORDER BY ALL").fetchall()]
    if not stored:
        raise StoreError("The database holds no vintage yet. Add some with `hurstwatch run` or `hurstwatch backfill`.")
    if wanted and wanted not in stored:
        nearest = min(stored, key=lambda vintage: abs(vintage - wanted))
        raise StoreError(
            f"There is no vintage {wanted:%Y-%m}. The database has {len(stored)}, from {stored[0]:%Y-%m} to "
            f"{stored[-1]:%Y-%m}; the nearest is {nearest:%Y-%m}."
        )
    return wanted or stored[-1]


def fetch_codes(connection: Connection, vintage: date) -> dict[str, int | None]:
    """Each series' transformation code, in the file's order."""
    query = """
        SELECT series, transform_code FROM file_series
        WHERE file_id = (SELECT file_id FROM vintages WHERE vintage = ?) ORDER BY rowid
    """
    return dict(connection.execute(query, [vintage]).fetchall())


def fetch_values(connection: Connection, vintage: date) -> pd.DataFrame:
    """A column a series, and a row for each date on which any has a value."""
    long = connection.execute("SELECT month, series, value FROM observations WHERE vintage = ?", [vintage]).df()
    return long.pivot(index="month", columns="series", values="value")
