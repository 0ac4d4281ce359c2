"""What is found, and how its numbers are written."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.datasets.table import Table
from hurstwatch.validation.suspects.series import is_code

Kind = Literal["spike", "decimal", "zero", "code", "units", "jump", "shock", "swap", "shift", "replaced"]

_CAUSES: dict[Kind, str] = {
    "zero": " A zero may stand for a missing value.",
    "code": " That looks like a code for a missing value.",
    "decimal": " That looks like a slipped decimal point.",
    "units": " That looks like a change of units, or of definition.",
}


@dataclass(frozen=True)
class Suspect:
    """A value, or a stretch of values from `month` to `last_month`. `value` is the one in `month`."""

    series: str
    month: date
    last_month: date
    kind: Kind
    reason: str
    value: float | None


@dataclass(frozen=True)
class Finding:
    """A suspect while it is still known by its first and last row."""

    series: str
    first: int
    last: int
    kind: Kind
    reason: str

    def overlaps(self, other: "Finding") -> bool:
        return self.series == other.series and self.first <= other.last and other.first <= self.last


def show(value: float) -> str:
    return f"{value + 0.0:,.0f}" if 1e5 <= abs(value) < 1e12 else f"{value + 0.0:,.6g}"


def show_span(table: Table, first: int, last: int) -> str:
    return table.spell_row(first) + (f" to {table.spell_row(last)}" if last > first else "")


def is_power_of_ten(factor: float, tolerance: float) -> bool:
    """Whether the factor is 10, 0.1, 100 and so on, within a tolerance on its logarithm."""
    if not 0 < factor < np.inf:
        return False
    power = round(np.log10(factor))
    return bool(power != 0 and abs(np.log(factor) - power * np.log(10)) < tolerance)


def name_filler(values: Floats) -> Kind | None:
    """The kind, if the values are all zeros or all codes."""
    values = values[np.isfinite(values)]
    return "zero" if not values.any() else "code" if is_code(values).all() else None


def explain_kind(kind: Kind) -> str:
    """A sentence to end a reason with, if the kind suggests a cause."""
    return _CAUSES.get(kind, "")
