"""The built-in checks: Great Expectations gives the verdicts, and this module the words."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import compress
from typing import TYPE_CHECKING, Literal

import numpy as np

from hurstwatch.base.errors import HurstwatchError
from hurstwatch.base.inputs import DIFFERENCED
from hurstwatch.base.months import add_months
from hurstwatch.datasets.table import Table
from hurstwatch.tables.frequency import Frequency
from hurstwatch.validation.profile import (
    FEWEST_MONTHS,
    MOST_WITHDRAWN,
    Profile,
    profile_revisions,
    profile_vintage,
    to_frame,
)
from hurstwatch.validation.revisions import Revision

if TYPE_CHECKING:
    from great_expectations import ExpectationSuite

Severity = Literal["error", "warning"]

_Details = Mapping[str, tuple[str, str]]
"""For each check, its detail when it holds and when it does not."""


class BrokenCheckError(HurstwatchError, RuntimeError):
    """A check could not run. That says nothing about the data."""


@dataclass(frozen=True)
class Check:
    name: str
    severity: Severity
    passed: bool
    detail: str

    @property
    def is_error(self) -> bool:
        return self.severity == "error" and not self.passed


def list_some(labels: Iterable[str], most: int = 8) -> str:
    found = list(labels)
    return ", ".join(found[:most]) + (f" and {len(found) - most} more" if len(found) > most else "")


def _judge(profile: Profile, suite: "ExpectationSuite", details: _Details) -> list[Check]:
    from hurstwatch.validation import library

    results = library.name_results(library.validate_frame(to_frame(profile), suite))
    checks = []
    for expectation in suite.expectations:
        name = library.get_name(expectation)
        if exception := library.find_exception(results[name]):
            raise BrokenCheckError(f"the check {name!r} could not run: {exception}")
        severity: Severity = "error" if library.is_critical(expectation) else "warning"
        passed = bool(results[name].success)
        good, bad = details[name]
        checks.append(Check(name, severity, passed, good if passed else bad))
    return checks


def _word_series(table: Table) -> _Details:
    counts = np.isfinite(table.values).sum(axis=0)
    uncoded = list_some(compress(table.names, np.isnan(table.codes)))
    short = list_some(compress(table.names, counts < FEWEST_MONTHS))
    faults = table.faults
    return {
        "duplicate_series": ("No series is doubled.", faults.get("duplicate_series", "A series is doubled.")),
        "types": ("Every cell is a number or missing.", faults.get("types", "A number column holds text.")),
        "codes": ("Every transformation code is from 1 to 7.", faults.get("codes", "A transformation code is wrong.")),
        "codes_present": (
            "Every series has a transformation code." if not uncoded else "A file of your own needs no codes.",
            f"No transformation code for {uncoded}. No estimate needs them.",
        ),
        "coverage": (
            f"{len(counts)} series hold {counts.sum():,} values.",
            f"Fewer than two series have {FEWEST_MONTHS} values. A vintage holds the whole history: check the file.",
        ),
        "short_series": (
            f"Every series has at least {FEWEST_MONTHS} values.",
            f"Fewer than {FEWEST_MONTHS} values in {short}.",
        ),
        "levels": ("The series look like levels.", DIFFERENCED),
    }


def _word_months(table: Table, vintage: date, is_inferred: bool) -> _Details:
    unit, first, last = table.frequency.unit, table.spell_row(0), table.spell_row(-1)
    earliest, latest = (table.frequency.spell(add_months(vintage, -lag)) for lag in reversed(table.dataset.lag))
    due = f"{earliest} to {latest}" if earliest != latest else latest
    if table.frequency.months > 1:  # a quarter counts once it is over
        ends = [add_months(vintage, -lag) for lag in range(table.dataset.lag[1], table.dataset.lag[0] - 1, -1)]
        due = " or ".join(table.frequency.spell(end) for end in ends if end.month % 3 == 0) or due
    source = "inferred from the last month, as the name gives none" if is_inferred else "from the name"
    remedy = "" if table.dataset.site else " If such a lag is usual, set lag under [dataset] in your studies file."
    return {
        "calendar": (
            f"No {unit} is missing from {first} to {last}.",
            table.faults.get("calendar", f"A {unit} is missing."),
        ),
        "duplicate_months": (f"No {unit} is doubled.", table.faults.get("duplicate_months", f"A {unit} is doubled.")),
        "last_month": (
            f"The last {unit} is {last} and the vintage {vintage:%Y-%m}, {source}.",
            f"The name says vintage {vintage:%Y-%m}, whose last {unit} is {due}, but the data ends in {last}. "
            "The file is cut off or misnamed: get it again, or rename it "
            f"{add_months(table.end, table.dataset.lag[0]):%Y-%m}.csv.{remedy}",
        ),
    }


def _word_revisions(revisions: list[Revision], previous: date, frequency: Frequency) -> _Details:
    before = f"{previous:%Y-%m}"
    lost = list_some(revision.series for revision in revisions if revision.kind == "lost")
    cut = list_some(
        revision.series for revision in revisions if revision.n_withdrawn * frequency.months > MOST_WITHDRAWN
    )
    rebased = list_some(revision.series for revision in revisions if revision.kind == "rebasing")
    return {
        "series_lost": (f"Every series of {before} is still there.", f"Lost since {before}: {lost}."),
        "history_cut": (
            f"No series has lost over {frequency.count(MOST_WITHDRAWN // frequency.months)} since {before}.",
            f"History cut since {before}: {cut}.",
        ),
        "rebasing": (f"No series was rebased since {before}.", f"Rebased since {before}: {rebased}."),
    }


def check_readable(fault: str) -> Check:
    """The reader's own check: without a table there is nothing to measure."""
    return Check("readable", "error", False, fault)


def check_vintage(table: Table, vintage: date, is_inferred: bool) -> list[Check]:
    """Check a vintage by itself."""
    from hurstwatch.validation.builtin_suite import VINTAGE_PART

    details = {**_word_series(table), **_word_months(table, vintage, is_inferred)}
    readable = Check(
        "readable", "error", True, " ".join([f"The file is a table of {table.frequency.name} series.", *table.notes])
    )
    return [readable, *_judge(profile_vintage(table, vintage), VINTAGE_PART, details)]


def check_revisions(revisions: list[Revision], previous: date, frequency: Frequency) -> list[Check]:
    """Hold a vintage against the one before. These only warn, so the order of arrival cannot set a file aside."""
    from hurstwatch.validation.builtin_suite import REVISIONS_PART

    return _judge(
        profile_revisions(revisions, frequency), REVISIONS_PART, _word_revisions(revisions, previous, frequency)
    )
