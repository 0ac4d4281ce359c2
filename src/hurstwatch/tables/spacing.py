"""How far apart a table's dates are."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from numpy.typing import NDArray

from hurstwatch.tables.frequency import ANNUAL, DAILY, IRREGULAR, MONTHLY, QUARTERLY, WEEKLY, Frequency

Days = NDArray[np.datetime64]

_BY_MONTHS = {1: MONTHLY, 3: QUARTERLY, 6: Frequency("half-yearly", "half-year", 6), 12: ANNUAL}


def to_days(dates: Sequence[date]) -> Days:
    ordinals = np.fromiter(map(date.toordinal, dates), np.int64, len(dates))
    return (ordinals - date(1970, 1, 1).toordinal()).astype("datetime64[D]")


def count_month_steps(days: Days) -> NDArray[np.int64]:
    return np.diff(days.astype("datetime64[M]")).astype(np.int64)


def find_frequency(days: Days) -> Frequency:
    """From the usual step between the different dates, in any order."""
    days = np.unique(days)
    if len(days) < 2:
        return MONTHLY
    steps, day_steps = count_month_steps(days), np.diff(days).astype(np.int64)
    usual = int(np.bincount(steps).argmax())
    if usual and len(steps) > 12 and (np.mean(steps == usual) < 0.7 or (day_steps == day_steps[0]).all()):
        return IRREGULAR  # or so many weeks apart, which no count of months fits
    if usual:
        return _BY_MONTHS.get(usual, Frequency(f"{usual}-monthly", "period", usual))
    typical = np.median(day_steps)
    return DAILY if typical <= 3 else WEEKLY if 6 <= typical <= 8 else IRREGULAR


def measure_evenness(days: Days) -> float:
    """From 0 to 1: how much of its calendar the dates fill, once each. Working days score about 0.7."""
    days = np.sort(days)
    if len(days) < 2:
        return 1.0
    frequency = find_frequency(days)
    if frequency.months:
        return float(np.mean(count_month_steps(days) == frequency.months))
    if frequency is IRREGULAR:
        return 0.0
    steps = np.diff(np.unique(days)).astype(np.int64)
    return min(float(np.median(steps) / steps.mean()), 1.0)
