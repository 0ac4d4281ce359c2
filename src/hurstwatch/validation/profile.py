"""The quantities that the built-in suite judges. Measuring them first is far cheaper than validating each series."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from hurstwatch.base.arrays import Floats
from hurstwatch.base.inputs import measure_autocorrelations
from hurstwatch.base.months import count_months
from hurstwatch.datasets.table import Table
from hurstwatch.tables.frequency import Frequency
from hurstwatch.validation.revisions import Revision

if TYPE_CHECKING:
    import pandas as pd

FEWEST_MONTHS = 24
MOST_WITHDRAWN = 12

Profile = dict[str, Floats]
"""Quantities by name, each with a value for every series, for every month, or just one."""


def _to_profile(quantities: Mapping[str, ArrayLike]) -> Profile:
    return {name: np.array(values, dtype=float, ndmin=1) for name, values in quantities.items()}


def profile_vintage(table: Table, vintage: date) -> Profile:
    assert table.months
    rows = np.array([count_months(table.months[0], month, table.frequency.months) for month in table.months])
    lag, (fewest, most) = count_months(table.end, vintage), table.dataset.lag
    counts = np.isfinite(table.values).sum(axis=0)
    return _to_profile(
        {
            "columns_per_series": list(Counter(table.names).values()),
            "text_cells_per_series": table.unreadable,
            "transformation_code": np.nan_to_num(table.codes, nan=1),  # 1 is "no transformation"
            "series_without_code": np.isnan(table.codes).sum() if table.dataset.catalogue else 0,
            "long_series": np.count_nonzero(counts >= FEWEST_MONTHS),
            "values_per_series": counts,
            "first_autocorrelation": measure_autocorrelations(table.values).tolist() or 1,  # flat is not differenced
            "steps_between_rows": np.diff(rows, prepend=-1),
            "months_off_lag": max(fewest - lag, lag - most, 0),
        }
    )


def profile_revisions(revisions: list[Revision], frequency: Frequency) -> Profile:
    return _to_profile(
        {
            "series_lost": sum(revision.kind == "lost" for revision in revisions),
            "months_withdrawn": [revision.n_withdrawn * frequency.months for revision in revisions] or 0,
            "rescaling": [abs((revision.scale_factor or 1) - 1) for revision in revisions] or 0,
        }
    )


def to_frame(profile: Profile) -> "pd.DataFrame":
    """A column a quantity. The shorter ones end in missing values, which the library passes over."""
    import pandas as pd

    cells = np.full((max(map(len, profile.values())), len(profile)), np.nan)
    for column, values in enumerate(profile.values()):
        cells[: len(values), column] = values
    return pd.DataFrame(cells, columns=list(profile))
