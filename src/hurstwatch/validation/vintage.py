"""A vintage with its checks."""

from collections.abc import Mapping, Sequence

from hurstwatch.datasets.table import Table
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.validation.checks import Check
from hurstwatch.validation.suites import Suite


class Vintage:
    """A file, read. Once validated it carries the outcomes of the built-in checks and of users' suites.

    It is no dataclass because Prefect would walk through every month of the table at every stage.
    """

    def __init__(
        self,
        file: FileRecord,
        table: "Table",
        checks: "Sequence[Check]" = (),
        suite_checks: "Mapping[Suite, Sequence[Check]] | None" = None,
    ) -> None:
        self.file = file
        self.table = table
        self.checks = checks
        self.suite_checks = suite_checks or {}

    @property
    def errors(self) -> list[str]:
        checks = [*self.checks, *(check for outcomes in self.suite_checks.values() for check in outcomes)]
        return [check.detail for check in checks if check.severity == "error" and not check.passed]
