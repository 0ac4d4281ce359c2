"""The stage `validate`: the built-in checks, whose subject is None, and each of the user's suites."""

from hurstwatch.datasets.vintage import Vintage
from hurstwatch.stages.results import Found
from hurstwatch.stages.stage import Stage, Work
from hurstwatch.storage.rows import Rows
from hurstwatch.validation.checks import Check
from hurstwatch.validation.suites import Suite


class Validated(Vintage):
    """A vintage with the checks that it has just met."""

    def __init__(self, vintage: Vintage, checks: Found[Suite | None, list[Check]]) -> None:
        super().__init__(vintage.file, vintage.table)
        self.checks = checks

    @property
    def errors(self) -> list[str]:
        """What speaks against storing it. So does a check that could not be made."""
        failed = [check.detail for checks in self.checks.values() for check in checks if check.is_error]
        return [
            *failed,
            *(
                f"hurstwatch failed on this file ({error}). Please report that."
                for error in self.checks.errors.values()
            ),
        ]


def _identify(work: Work[Suite | None]) -> str:
    return f"{work.file.file_id}/{work.subject.suite_hash}" if work.subject else work.file.file_id


def _tabulate(work: Work[Suite | None], key: str, checks: list[Check]) -> Rows:
    if suite := work.subject:
        return Rows().add(
            "file_expectations", map(vars, checks), file_id=work.file.file_id, suite_hash=suite.suite_hash
        )
    return Rows().add("file_checks", map(vars, checks), file_id=key)


VALIDATE = Stage("validate", 1, lambda choices: [None, *choices.suites], _identify, _tabulate)
