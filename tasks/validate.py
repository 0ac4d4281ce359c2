"""Check a vintage by itself. Only these checks can set it aside, so the order of arrival cannot."""

from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.validate import VALIDATE, Validated
from hurstwatch.tasks.stage import perform, task
from hurstwatch.validation.checks import Check, check_vintage
from hurstwatch.validation.suites import Suite
from hurstwatch.validation.user_checks import check_suite


@task("validate {job.file.label}")
def validate(job: Job, vintage: Vintage) -> Validated:
    """A stored vintage meets only the checks that are new to it."""
    file, table = vintage.file, vintage.table
    assert file.vintage
    built_in = check_vintage(table, file.vintage, file.is_inferred) if None in job.list_subjects(VALIDATE) else []

    def check(suite: Suite | None) -> list[Check]:
        if not suite:
            return built_in
        is_sound = not any(check.is_error for check in built_in)  # which users' expectations take for granted
        return check_suite(table, suite) if is_sound else []

    return Validated(vintage, perform(VALIDATE, job, check))
