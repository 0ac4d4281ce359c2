"""The frequencies, and their words. Every query imports this, so it needs no NumPy."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Frequency:
    """`unit` is the word for one row. `months` is the step of a calendar that may have no gaps, or else 0."""

    name: str
    unit: str
    months: int = 0

    @property
    def per_year(self) -> int | None:
        """The rows in a year, where every year has the same number."""
        return 12 // self.months if self.months and 12 % self.months == 0 else None

    def spell(self, day: date) -> str:
        """The period that holds a day: 1990, 1990Q1, 1990-01 or 1990-01-31."""
        if self.unit == "year":
            return str(day.year)
        if self.unit == "quarter":
            return f"{day.year}Q{(day.month + 2) // 3}"
        return day.isoformat()[: 7 if self.months else 10]

    def count(self, rows: int) -> str:
        return f"{rows:,} {self.unit}{'s' * (rows != 1)}"


UNDATED = Frequency("undated", "row")
IRREGULAR = Frequency("irregular", "date")
INTRADAY = Frequency("intraday", "row")
DAILY = Frequency("daily", "day")
WEEKLY = Frequency("weekly", "week")
MONTHLY = Frequency("monthly", "month", 1)
QUARTERLY = Frequency("quarterly", "quarter", 3)
ANNUAL = Frequency("annual", "year", 12)
