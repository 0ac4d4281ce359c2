"""What a sound vintage looks like, as one Great Expectations suite over the quantities of `validation.profile`.

Each expectation is on a column's aggregate, which costs a fifth as much as one on each of its values.
"""

from typing import Any

from great_expectations import ExpectationSuite
from great_expectations.expectations.core.expect_column_distinct_values_to_be_in_set import (
    ExpectColumnDistinctValuesToBeInSet,
)
from great_expectations.expectations.core.expect_column_max_to_be_between import ExpectColumnMaxToBeBetween
from great_expectations.expectations.core.expect_column_median_to_be_between import ExpectColumnMedianToBeBetween
from great_expectations.expectations.core.expect_column_min_to_be_between import ExpectColumnMinToBeBetween

from hurstwatch.base.inputs import LEAST_AUTOCORRELATION
from hurstwatch.validation.profile import FEWEST_MONTHS, MOST_WITHDRAWN
from hurstwatch.validation.revisions import LEAST_RESCALING
from hurstwatch.validation.suites import BUILT_IN


def _error(check: str, description: str) -> dict[str, Any]:
    return {"severity": "critical", "description": f"{check}: {description}", "meta": {"check": check}}


def _warning(check: str, description: str) -> dict[str, Any]:
    return _error(check, description) | {"severity": "warning"}


_OF_VINTAGE = [
    ExpectColumnMaxToBeBetween(
        column="columns_per_series",
        max_value=1,
        **_error("duplicate_series", "no series has more than one column."),
    ),
    ExpectColumnMaxToBeBetween(
        column="text_cells_per_series",
        max_value=0,
        **_error("types", "no series has a cell that is neither a number nor missing."),
    ),
    ExpectColumnDistinctValuesToBeInSet(
        column="transformation_code",
        value_set=[1, 2, 3, 4, 5, 6, 7],
        **_error("codes", "transformation codes are from 1 to 7."),
    ),
    ExpectColumnMaxToBeBetween(
        column="series_without_code",
        max_value=0,
        **_warning("codes_present", "no series lacks a transformation code."),
    ),
    ExpectColumnMinToBeBetween(
        column="long_series",
        min_value=2,
        **_error("coverage", f"at least two series have {FEWEST_MONTHS} values."),
    ),
    ExpectColumnMinToBeBetween(
        column="values_per_series",
        min_value=FEWEST_MONTHS,
        **_warning("short_series", f"the shortest series has at least {FEWEST_MONTHS} values."),
    ),
    ExpectColumnMedianToBeBetween(
        column="first_autocorrelation",
        min_value=LEAST_AUTOCORRELATION,
        **_warning("levels", f"the median first autocorrelation is at least {LEAST_AUTOCORRELATION}."),
    ),
    ExpectColumnMaxToBeBetween(
        column="steps_between_rows",
        max_value=1,
        **_error("calendar", "no row is more than one month, or quarter, after the row before."),
    ),
    ExpectColumnMinToBeBetween(
        column="steps_between_rows",
        min_value=1,
        **_error("duplicate_months", "every row is at least one month, or quarter, after the row before."),
    ),
    ExpectColumnMaxToBeBetween(
        column="months_off_lag",
        max_value=0,
        **_error("last_month", "the last row ends as long before the vintage as the data set's lag says."),
    ),
]

_OF_REVISIONS = [
    ExpectColumnMaxToBeBetween(
        column="series_lost",
        max_value=0,
        **_warning("series_lost", "no series of the vintage before is lost."),
    ),
    ExpectColumnMaxToBeBetween(
        column="months_withdrawn",
        max_value=MOST_WITHDRAWN,
        **_warning("history_cut", f"no series has lost over {MOST_WITHDRAWN} months since the vintage before."),
    ),
    ExpectColumnMaxToBeBetween(
        column="rescaling",
        max_value=LEAST_RESCALING,
        strict_max=True,
        **_warning("rebasing", f"no whole history is rescaled by {LEAST_RESCALING:.1%} or more."),
    ),
]

_NOTES = (
    "hurstwatch's own checks. They judge quantities measured on a vintage, not its series: each column of the "
    "profile holds one quantity, for every series, for every month, or once."
)

SUITE = ExpectationSuite(BUILT_IN, [*_OF_VINTAGE, *_OF_REVISIONS], notes=_NOTES)

# Its two parts run apart, since the vintage before may arrive later, or be replaced.
VINTAGE_PART = ExpectationSuite(BUILT_IN, _OF_VINTAGE, notes=_NOTES)
REVISIONS_PART = ExpectationSuite(BUILT_IN, _OF_REVISIONS, notes=_NOTES)
