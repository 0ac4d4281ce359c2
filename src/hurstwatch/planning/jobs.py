"""Work out what is missing from the store. Skipping, resuming, upgrading and out-of-order arrival are all this."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.storage.inventory import Inventory
from hurstwatch.studies.study import Study
from hurstwatch.validation.suites import Suite

_LARGEST_SHARE = 8


@dataclass(frozen=True)
class Job:
    """What one file still needs, by stage.

    Attributes:
        previous: the current file of the vintage before, if a stage needs it.
        is_new: it has yet to be validated and screened.
        suites: the users' suites that have not seen it.
        inspect, compare: whether to look for suspects, and for revisions.
        estimate, cointegrate, explain: the studies that lack this stage's result.
    """

    file: FileRecord
    previous: FileRecord | None
    is_new: bool
    suites: tuple[Suite, ...]
    inspect: bool
    compare: bool
    estimate: tuple[Study, ...]
    cointegrate: tuple[Study, ...]
    explain: tuple[Study, ...]

    @property
    def studies(self) -> tuple[Study, ...]:
        return tuple(dict.fromkeys(self.estimate + self.cointegrate + self.explain))

    @property
    def has_work(self) -> bool:
        return bool(self.is_new or self.suites or self.inspect or self.compare or self.studies)


def plan_jobs(
    new_files: Sequence[FileRecord], studies: Sequence[Study], suites: Sequence[Suite], inventory: Inventory
) -> list[Job]:
    """Jobs in order of vintage, for the new files and for whatever the stored ones lack.

    New files are expected to pass, unless they failed before. Where that proves wrong the next vintage has been
    held against the wrong file, and planning once more finds that too.
    """
    arriving = defaultdict[date | None, list[FileRecord]](list)
    for file in new_files:
        arriving[file.vintage].append(file)
    jobs: list[Job] = []
    previous = None
    for vintage in sorted(filter(None, {*inventory.current, *arriving})):
        current = stored = inventory.current.get(vintage)
        for file in arriving[vintage]:
            if file.file_id not in inventory.rejections and file.displaces(current):
                current = file
        files = [stored, *arriving[vintage]] if stored and stored is current else arriving[vintage]
        planned = {file: _plan_file(file, previous, studies, suites, inventory) for file in files}
        jobs += planned.values()
        previous = planned[current].file if current else previous
    return [job for job in jobs if job.has_work]


def _plan_file(
    file: FileRecord,
    previous: FileRecord | None,
    studies: Sequence[Study],
    suites: Sequence[Suite],
    inventory: Inventory,
) -> Job:
    neighbours = file.file_id, previous.file_id if previous else None
    file = replace(file, suspect_series=inventory.suspects.get(neighbours))
    estimate, cointegrate, explain = {}, {}, {}  # by result, since studies with the same settings share theirs
    for study in studies:
        if not (result := study.identify_result(file)):
            continue
        if result not in inventory.results:
            estimate[result] = study
        if study.cointegration and result not in inventory.cointegration:
            cointegrate[result] = study
        if previous and (earlier := study.identify_result(previous)):
            has_estimates = inventory.results.get(result, True) and inventory.results.get(earlier, True)
            if has_estimates and (result, earlier) not in inventory.compared:
                explain[result] = study

    is_new = file.file_id not in inventory.files
    inspect = file.suspect_series is None
    compare = previous is not None and neighbours not in inventory.compared
    return Job(
        file,
        previous if inspect or compare or explain else None,
        is_new,
        tuple(suite for suite in suites if is_new or (file.file_id, suite.suite_hash) not in inventory.checked),
        inspect,
        compare,
        tuple(estimate.values()),
        tuple(cointegrate.values()),
        tuple(explain.values()),
    )


def share_out(jobs: Sequence[Job], workers: int) -> Iterator[Sequence[Job]]:
    """Consecutive jobs for one worker. Shares shrink towards the end, so that the workers finish together."""
    while jobs:
        size = _LARGEST_SHARE if workers == 1 else min(_LARGEST_SHARE, 1 + len(jobs) // (2 * workers))
        yield jobs[:size]
        jobs = jobs[size:]


def label_files(first: FileRecord, last: FileRecord) -> str:
    return first.label if first.label == last.label else f"{first.label} to {last.label}"
