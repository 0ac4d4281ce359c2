"""Work out what is missing from the store. Skipping, resuming, upgrading and out-of-order arrival are all this."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.planning.inventory import Inventory
from hurstwatch.stages import STAGES
from hurstwatch.stages.stage import Choices, S, Stage, Work

_LARGEST_SHARE = 4


class Job:
    """What one file still needs: by stage, the work under each key. It is no dataclass, so Prefect leaves it whole."""

    def __init__(self, file: FileRecord, is_new: bool, dataset: Dataset) -> None:
        self.file, self.is_new, self.dataset = file, is_new, dataset
        self.work: dict[str, dict[str, Work[Any]]] = {stage.name: {} for stage in STAGES}

    def __iter__(self) -> Iterator[Work[Any]]:
        return (work for by_key in self.work.values() for work in by_key.values())

    @property
    def previous(self) -> FileRecord | None:
        """The current file of the vintage before, if a stage needs it."""
        return next((work.previous for work in self if work.previous), None)

    def list_subjects(self, stage: Stage[S, Any]) -> list[S]:
        return [work.subject for work in self.work[stage.name].values()]

    def drop_looking_back(self) -> None:
        self.work = {
            stage: {key: work for key, work in by_key.items() if not work.previous}
            for stage, by_key in self.work.items()
        }


def plan_jobs(new_files: Sequence[FileRecord], choices: Choices, inventory: Inventory) -> list[Job]:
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
        planned = {file: _plan_file(file, previous, choices, inventory) for file in files}
        jobs += planned.values()
        previous = planned[current].file if current else previous
    return [job for job in jobs if any(job)]


def _plan_file(file: FileRecord, previous: FileRecord | None, choices: Choices, inventory: Inventory) -> Job:
    file = replace(file, suspect_series=inventory.suspects.get((file.file_id, previous.file_id if previous else None)))
    job = Job(file, file.file_id not in inventory.files, choices.dataset)
    for stage in STAGES:
        for subject in stage.subjects(choices):
            work = Work(file, previous if stage.looks_back else None, subject)
            key = stage.identify(work)
            if key and (job.is_new or (stage.name, stage.version, key) not in inventory.done):
                job.work[stage.name][key] = work
    return job


def share_out(jobs: Sequence[Job], workers: int) -> Iterator[Sequence[Job]]:
    """Consecutive jobs for one worker. Shares shrink towards the end, so that the workers finish together."""
    while jobs:
        size = _LARGEST_SHARE if workers == 1 else min(_LARGEST_SHARE, 1 + len(jobs) // (2 * workers))
        yield jobs[:size]
        jobs = jobs[size:]


def label_files(first: FileRecord, last: FileRecord) -> str:
    return first.label if first.label == last.label else f"{first.label} to {last.label}"
