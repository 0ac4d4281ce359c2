"""Work out what is missing from the store. Skipping, resuming and out-of-order arrival all come from here."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from hurstwatch.storage.inventory import FileRecord, Inventory
from hurstwatch.studies.study import Study


@dataclass(frozen=True)
class Job:
    """What one file still needs.

    Attributes:
        is_new: it has yet to be validated and screened.
        estimate: the studies without a result for it.
        previous: the current file of the vintage before, if there is anything to compare.
        compare_data: the two files' data has not been compared.
        explain: the studies whose change between the two has not been split.
    """

    file: FileRecord
    is_new: bool
    estimate: tuple[Study, ...]
    previous: FileRecord | None
    compare_data: bool
    explain: tuple[Study, ...]


def _plan_file(file: FileRecord, previous: FileRecord | None, studies: Sequence[Study], inventory: Inventory) -> Job:
    def is_unexplained(study: Study, previous: FileRecord) -> bool:
        pair = file.identify_result(study.settings_hash), previous.identify_result(study.settings_hash)
        return pair not in inventory.compared and all(inventory.results.get(key, True) for key in pair)

    estimate = tuple(s for s in studies if file.identify_result(s.settings_hash) not in inventory.results)
    compare_data = previous is not None and (file.file_id, previous.file_id) not in inventory.compared
    explain = tuple(study for study in studies if previous and is_unexplained(study, previous))
    is_new = file.file_id not in inventory.files
    return Job(file, is_new, estimate, previous if compare_data or explain else None, compare_data, explain)


def plan_jobs(arrivals: Sequence[FileRecord], studies: Sequence[Study], inventory: Inventory) -> list[Job]:
    """Jobs in order of vintage, for the new files and for whatever the stored ones lack.

    New files are expected to pass, unless they failed before. Where that proves wrong the next vintage has been
    compared with the wrong file, and planning once more finds that too.
    """
    studies = list({study.settings_hash: study for study in studies}.values())
    arriving = defaultdict[date | None, list[FileRecord]](list)
    for file in arrivals:
        arriving[file.vintage].append(file)
    jobs, previous = [], None
    for vintage in sorted(filter(None, {*inventory.current, *arriving})):
        current = stored = inventory.current.get(vintage)
        for file in arriving[vintage]:
            if file.file_id not in inventory.rejections and file.displaces(current):
                current = file
        files = [stored, *arriving[vintage]] if stored and stored is current else arriving[vintage]
        jobs += [_plan_file(file, previous, studies, inventory) for file in files]
        previous = current or previous
    return [job for job in jobs if job.is_new or job.estimate or job.previous]
