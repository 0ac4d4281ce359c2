"""Check a vintage by itself. Only these checks can set it aside, so the order of arrival cannot."""

from collections.abc import Sequence

from hurstwatch.tasks.stage import stage
from hurstwatch.validation.checks import check_vintage
from hurstwatch.validation.suites import Suite
from hurstwatch.validation.user_checks import check_suite
from hurstwatch.validation.vintage import Vintage


@stage("validate {vintage.file.label}")
def validate(vintage: Vintage, suites: Sequence[Suite], is_new: bool) -> Vintage:
    """A stored vintage has passed the built-in checks, and meets only the users' suites that are new to it."""
    file, table = vintage.file, vintage.table
    assert file.vintage
    checked = Vintage(file, table, check_vintage(table, file.vintage, file.is_inferred) if is_new else ())
    if checked.errors:  # users' expectations take a sound table for granted
        return checked
    return Vintage(file, table, checked.checks, {suite: check_suite(table, suite) for suite in suites})
