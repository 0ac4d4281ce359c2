"""The series that take part in relations, as each vintage published them, small enough to go into the page.

Vintages mostly repeat one another. So a series is a list of patches, one a vintage: the months whose value differs
from the patch before, and their new values. Months are counted as 12 × year + month − 1, and each is given as its
distance from the one before it.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.storage.connection import Connection

_DIGITS = 7

_QUERY = """
    SELECT series, strftime(vintage, '%Y-%m'), 12 * year(first_month) + month(first_month) - 1, levels
    FROM vintages JOIN file_series USING (file_id) SEMI JOIN relations USING (series)
    ORDER BY series, vintage"""


def _shorten(values: Floats) -> list[float | None]:
    return [None if value != value else float(f"{value:.{_DIGITS}g}") for value in values.tolist()]


def collect_levels(connection: Connection, step: int) -> dict[str, list[Any]]:
    patches = defaultdict[str, list[Any]](list)
    known = np.empty(0)
    for batch in connection.sql(_QUERY).to_arrow_reader(1000):
        labels = zip(*(column.to_pylist() for column in batch.columns[:3]), strict=True)
        for (series, vintage, first), levels in zip(labels, batch.columns[3], strict=True):
            if series not in patches:
                known = np.full(12 * 10_000, np.nan)
            values = levels.values.to_numpy(zero_copy_only=False)
            before = known[first::step][: len(values)]
            changed = np.flatnonzero((values != before) & ~(np.isnan(values) & np.isnan(before)))
            before[:] = values
            distances = np.diff(first + step * changed, prepend=0).tolist()
            patches[series].append([vintage, distances, _shorten(values[changed])])
    return patches
