"""What a run did, in a few lines."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

from hurstwatch.base.errors import HurstwatchError
from hurstwatch.base.months import describe_months
from hurstwatch.datasets.vintage import FileRecord

_MOST_LISTED = 10


@dataclass
class RunSummary:
    """A run's outcome.

    Attributes:
        stored: vintages that got a new file.
        updated: stored vintages that got new results or comparisons.
        failures: files that were set aside, or could not be read again, with the reason.
        findings: the newest estimates, warnings and alerts that this run added.
        failed_stages: a line for each analysis that failed on a sound vintage. The next run tries again.
    """

    db: str
    stored: list[date] = field(default_factory=list)
    updated: list[date] = field(default_factory=list)
    unchanged: int = 0
    failures: dict[FileRecord, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    report: str | None = None
    seconds: float = 0
    failed_stages: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        lines = []
        for verb, vintages in (
            ("Stored", set(self.stored)),
            ("Updated", set(self.updated) - set(self.stored)),
        ):
            if vintages:
                count = f"{len(vintages)} vintage{'s' * (len(vintages) > 1)}"
                lines.append(f"{verb} {count}: {describe_months(sorted(vintages))}.")
        if not lines:
            lines.append("Nothing stored." if self.failures else "Nothing new.")
        if self.unchanged:
            lines[-1] += f" Already stored: {self.unchanged}."
        by_reason = defaultdict[str, list[FileRecord]](list)
        for file, reason in self.failures.items():
            by_reason[reason].append(file)
        for reason, files in list(by_reason.items())[:_MOST_LISTED]:
            months = describe_months(sorted({file.vintage for file in files if file.vintage}))
            names = f"{files[0].file_name}{' and others' * (len({file.file_name for file in files}) > 1)}"
            lines.append(f"Set aside {f'{months} ({names})' if months else names}: {reason}")
        if len(by_reason) > _MOST_LISTED:
            lines.append(f"The set_aside view lists all {len(self.failures)} files that were set aside.")
        lines += self.failed_stages[:_MOST_LISTED] + self.notes[:_MOST_LISTED] + self.findings
        lines.append(f"Database: {self.db} ({self.seconds:.0f} s)")
        return "\n".join([*lines, f"Report: {self.report}"] if self.report else lines)


class RunFailedError(HurstwatchError, RuntimeError):
    """At least one vintage or analysis failed. The rest is stored, and the summary tells of both."""

    def __init__(self, summary: RunSummary) -> None:
        super().__init__(summary)
        self.summary = summary
