"""Months as numbers."""

from datetime import date


def to_month_number(day: date) -> int:
    return day.year * 12 + day.month - 1
