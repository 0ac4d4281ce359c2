"""Stage 2: check a vintage by itself. Only these checks can set it aside, so arrival order cannot."""

import numpy as np
import pandas as pd

from hurstwatch.fredmd.dates import to_month_number
from hurstwatch.fredmd.months import add_months
from hurstwatch.tasks.expectations import Check, Rule, apply_rules, list_marked
from hurstwatch.tasks.stage import Vintage, stage
from hurstwatch.wrmsm.inputs import DIFFERENCED, looks_differenced

FEWEST_MONTHS = 24


def check_readable(fault: str | None, notes: tuple[str, ...] = ()) -> Check:
    return Check("readable", "error", not fault, fault or " ".join(["The file is a table of monthly series.", *notes]))


def _check_months(vintage: Vintage) -> list[Check]:
    months, faults = vintage.table.months, vintage.table.faults
    assert months
    assert vintage.file.vintage
    numbers = np.array([to_month_number(month) for month in months])
    profile = pd.DataFrame({"month": numbers, "step": np.diff(numbers, prepend=numbers[0] - 1)})
    due = add_months(vintage.file.vintage, -1)
    source = "inferred from the last month, as the name gives none" if vintage.file.is_inferred else "from the name"
    rules = [
        Rule(
            "calendar",
            "error",
            "ExpectColumnMaxToBeBetween",
            {"column": "step", "max_value": 1},
            f"No month is missing from {months[0]:%Y-%m} to {months[-1]:%Y-%m}.",
            faults.get("calendar", "A month is missing."),
        ),
        Rule(
            "duplicate_months",
            "error",
            "ExpectColumnMinToBeBetween",
            {"column": "step", "min_value": 1},
            "No month is doubled.",
            faults.get("duplicate_months", "A month is doubled."),
        ),
        Rule(
            "last_month",
            "error",
            "ExpectColumnMaxToBeBetween",
            {"column": "month", "min_value": to_month_number(due), "max_value": to_month_number(due)},
            f"The last month is {due:%Y-%m} and the vintage {vintage.file.label}, {source}.",
            f"The name says vintage {vintage.file.label}, whose last month is {due:%Y-%m}, but the data ends in "
            f"{months[-1]:%Y-%m}. The file is cut off or misnamed: get it again, or rename it "
            f"{add_months(months[-1], 1):%Y-%m}.csv.",
        ),
    ]
    return apply_rules(profile, rules)


def _check_series(vintage: Vintage) -> list[Check]:
    table = vintage.table
    counts = np.isfinite(table.values).sum(axis=0)
    profile = pd.DataFrame(
        {
            "series": table.names,
            "text_cells": table.unreadable,
            "code": np.nan_to_num(table.codes, nan=1),
            "has_code": np.isfinite(table.codes).astype(int),
            "values": counts,
            "long_series": np.count_nonzero(counts >= FEWEST_MONTHS),
            "differenced": int(looks_differenced(table.values)),
        },
        index=list(table.names),
    )
    rules = [
        Rule(
            "duplicate_series",
            "error",
            "ExpectColumnProportionOfUniqueValuesToBeBetween",
            {"column": "series", "min_value": 1},
            "No series is doubled.",
            table.faults.get("duplicate_series", "A series is doubled."),
        ),
        Rule(
            "types",
            "error",
            "ExpectColumnMaxToBeBetween",
            {"column": "text_cells", "max_value": 0},
            "Every cell is a number or missing.",
            table.faults.get("types", "A number column holds text."),
        ),
        Rule(
            "codes",
            "error",
            "ExpectColumnDistinctValuesToBeInSet",
            {"column": "code", "value_set": list(range(1, 8))},
            "Every transformation code is from 1 to 7.",
            table.faults.get("codes", "A transformation code is wrong."),
        ),
        Rule(
            "codes_present",
            "warning",
            "ExpectColumnMinToBeBetween",
            {"column": "has_code", "min_value": 1},
            "Every series has a transformation code.",
            f"No transformation code for {list_marked(profile['has_code'] == 0)}. No estimate needs them.",
        ),
        Rule(
            "coverage",
            "error",
            "ExpectColumnMinToBeBetween",
            {"column": "long_series", "min_value": 2},
            f"{len(counts)} series hold {counts.sum():,} values.",
            f"Fewer than two series have {FEWEST_MONTHS} values. A vintage holds the whole history: check the file.",
        ),
        Rule(
            "short_series",
            "warning",
            "ExpectColumnMinToBeBetween",
            {"column": "values", "min_value": FEWEST_MONTHS},
            f"Every series has at least {FEWEST_MONTHS} values.",
            f"Fewer than {FEWEST_MONTHS} values in {list_marked(profile['values'] < FEWEST_MONTHS)}.",
        ),
        Rule(
            "levels",
            "warning",
            "ExpectColumnMaxToBeBetween",
            {"column": "differenced", "max_value": 0},
            "The series look like levels.",
            DIFFERENCED,
        ),
    ]
    return apply_rules(profile, rules)


@stage("validate {vintage.file.label}")
def validate(vintage: Vintage) -> list[Check]:
    """Validate two small profiles, a row a month and a row a series, and not 126 columns one by one."""
    return [check_readable(None, vintage.table.notes), *_check_series(vintage), *_check_months(vintage)]
