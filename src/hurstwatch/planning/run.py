"""One update of the store: what there is to do, and what becomes of each file."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.planning.choices import choose_map, choose_settings, choose_studies, choose_suites, choose_watchlist
from hurstwatch.planning.dataset import learn_dataset, name_dataset, refuse_foreign_source
from hurstwatch.planning.inventory import Inventory, take_inventory
from hurstwatch.planning.jobs import Job, label_files, plan_jobs
from hurstwatch.planning.listing import list_database, list_source
from hurstwatch.planning.request import Request
from hurstwatch.planning.summary import RunFailedError, RunSummary
from hurstwatch.report.findings import describe_run
from hurstwatch.report.status import describe_failures, describe_overdue
from hurstwatch.runtime.notify import note_start, tell_user
from hurstwatch.sources.errors import SourceError
from hurstwatch.sources.folders import Files
from hurstwatch.stages import STAGES
from hurstwatch.stages.results import VintageResults
from hurstwatch.stages.stage import Choices
from hurstwatch.storage.connection import connect_for_findings, connect_to_views, is_database, locate
from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.originals import hash_content, pack_original, read_original
from hurstwatch.storage.rows import Rows
from hurstwatch.storage.tabulate import tabulate_file, tabulate_file_choice, tabulate_refusal
from hurstwatch.storage.workspace import is_report_stale, locate_report, locate_workspace
from hurstwatch.storage.writer import Writer, open_writer
from hurstwatch.studies.file import StudiesFile, load_studies_file
from hurstwatch.tables.errors import FormatError
from hurstwatch.validation.checks import check_readable


class Run:
    """Get one from `open_run`. It has listed its source, and is the database's only writer."""

    def __init__(self, request: Request, writer: Writer, resources: ExitStack) -> None:
        self.request, self.writer, self.db = request, writer, writer.path
        self.summary = RunSummary(str(self.db), notes=writer.notes)
        self.source_error: SourceError | None = None
        self.unstored_failure: str | None = None  # one that the database has no record of
        self._inventory = inventory = take_inventory(self.db)
        self._inherited = take_inventory(locate(request.source)) if is_database(request.source) else Inventory()
        self._current = dict(inventory.current)
        self._tried: set[tuple[str, int, str]] = set()
        given = load_studies_file(Path(request.studies)) if request.studies else StudiesFile()
        named = name_dataset(request, inventory, self._inherited)
        try:
            files = self._list_files(named, resources)
        except SourceError as error:
            if not inventory.current:
                raise
            files, self.source_error = {}, error  # what the stored vintages lack needs no source
        self._new = {file: read for file, read in files.items() if file.file_id not in inventory.files}
        dataset, notes = learn_dataset(named, files), self.summary.notes
        refuse_foreign_source(request.source, self._new, dataset)
        dataset = choose_settings(given, dataset, inventory, writer, notes)
        studies = choose_studies(given, dataset, self._inherited, inventory, writer, notes)
        watchlist = choose_watchlist(given, dataset, self._inherited, inventory, writer, notes)
        map_rules = choose_map(given, dataset, self._inherited, inventory, writer, notes)
        suites = choose_suites(request, self._inherited, inventory, writer, notes)
        self._choices = Choices(dataset, studies, watchlist, map_rules, suites)
        self._revisit([file for file in files if file not in self._new])

    @property
    def has_work(self) -> bool:
        return self.writer.has_changes or bool(self._list_jobs()) or is_report_stale(self.db)

    def plan(self) -> list[Job]:
        """What is left to do. No work is given out twice, so what fails is left for the next run."""
        if self._tried or not self._list_jobs():
            self.writer.commit()  # what needed no job: a choice of studies or files, a refusal, an upgrade
            self._inventory = take_inventory(self.db)
        jobs = self._list_jobs()
        self._tried |= {(s.name, s.version, key) for s in STAGES for job in jobs for key in job.work[s.name]}
        return jobs

    def load(self, jobs: Sequence[Job]) -> dict[str, Any]:
        """The arguments of `process_vintages` for these jobs. One whose file has gone fails here."""
        contents = {}
        for file in dict.fromkeys(file for job in jobs for file in (job.previous, job.file) if file):
            try:
                contents[file.file_id] = self._read(file)
            except (SourceError, FormatError, StoreError) as error:
                if any(job.file == file for job in jobs):
                    self._fail(VintageResults(file, None, failure=str(error)))
        readable = [job for job in jobs if job.file.file_id in contents]
        return {"label": label_files(jobs[0].file, jobs[-1].file), "jobs": readable, "contents": contents}

    def store(self, batch: Sequence[VintageResults]) -> None:
        """Commit these results, all or none."""
        for results in batch:
            if results.failure:
                self._fail(results)
            else:
                self._accept(results)
        self.writer.commit()

    def _list_files(self, dataset: Dataset | None, resources: ExitStack) -> Files:
        request, inventory = self.request, self._inventory
        refused: list[VintageResults] = []
        if is_database(request.source):
            files = list_database(request, self._inherited, inventory, resources)
        else:
            files = list_source(request, dataset, inventory, resources, refused)
        if request.command == "backfill" and not (files or refused or any(map(request.is_in_range, inventory.current))):
            raise SourceError(
                f"{request.source} has no vintage in the range asked for. Check --source, --from and --to."
            )
        for results in refused:
            self._fail(results)
        return files

    def _list_jobs(self) -> list[Job]:
        new = [] if self._tried else list(self._new)
        jobs = plan_jobs(new, self._choices, replace(self._inventory, done=self._inventory.done | self._tried))
        return [job for job in jobs if job.file not in self.summary.failures]

    def _read(self, file: FileRecord) -> bytes:
        if file not in self._new:
            with connect_to_views(self.db) as connection:
                return read_original(connection, str(file.file_hash))
        if hash_content(content := self._new[file]()) != file.file_hash:
            raise SourceError("The file changed while the run was under way. Run again.")
        return content

    def _revisit(self, files: list[FileRecord]) -> None:
        """Files that are stored already change nothing, unless they are to be restored."""
        self.summary.unchanged = len(files)
        for vintage, file in {file.vintage: file for file in files if file.vintage}.items():
            if file.file_id == self._current[vintage].file_id:
                continue
            if self.request.restore:
                self._make_current(file)
                self.summary.updated.append(vintage)
            elif file.displaces(self._current[vintage]):
                self._note(file, f"{file.file_name} is an earlier version. `backfill --restore` makes it current.")

    def _accept(self, results: VintageResults) -> None:
        file = results.file
        assert file.vintage
        assert results.vintage
        is_new = file.file_id not in self._inventory.files
        self._hold(results, with_original=is_new)
        (self.summary.stored if is_new else self.summary.updated).append(file.vintage)
        if not is_new:
            return
        self.writer.hold(tabulate_file(results.vintage))
        if file.is_inferred:
            self.summary.notes.append(f"{file.file_name} names no vintage: inferred {file.label} from its last month.")
        current = self._current.get(file.vintage)
        is_forced = self.request.restore or file == self._inherited.current.get(file.vintage)
        if current and not is_forced and not file.displaces(current):
            remedy = "`backfill --restore` on that file makes it current."
            self._note(file, f"{current.file_name} stays current, and {file.file_name} is kept in history. {remedy}")
        else:
            self._make_current(file)

    def _make_current(self, file: FileRecord) -> None:
        assert file.vintage
        if replaced := self._current.get(file.vintage):
            self._note(file, f"{file.file_name} replaces {replaced.origin}; history has both.")
        self._current[file.vintage] = file
        self.writer.hold(tabulate_file_choice(file))

    def _fail(self, results: VintageResults) -> None:
        """A refusal is stored once. It fails every run for as long as it leaves a vintage missing."""
        file, reason = results.file, str(results.failure)
        if file.file_id in self._inventory.files:
            self.summary.failures[file] = f"{reason} (Its earlier results stand.)"
            self.unstored_failure = f"Vintage {file.label}: {self.summary.failures[file]}"
            return
        if results.is_foreign:  # it is nothing to this database, which keeps no record of it
            self.summary.failures[file] = reason
            self.unstored_failure = f"{file.file_name}: {reason}"
            return
        if results.content is None:  # without the bytes there is nothing for a hash to stand for
            file = replace(file, file_hash=None)
        is_repeat = self._inventory.rejections.get(file.file_id) == reason
        leaves_no_gap = not file.vintage or file.vintage in self._current
        if is_repeat and file.file_hash and leaves_no_gap and not self.request.restore:
            self.summary.notes.append(f"{file.file_name} is still set aside; the set_aside view says why.")
        else:
            self.summary.failures[file] = reason
        if not is_repeat:
            self._hold(results, with_original=True)
            self.writer.hold(tabulate_refusal(file, reason))
            if not results.vintage:
                self.writer.hold(Rows().add("file_checks", [vars(check_readable(reason))], file_id=file.file_id))

    def _hold(self, results: VintageResults, with_original: bool) -> None:
        if with_original and results.file.file_hash and results.content is not None:
            self.writer.hold(pack_original(results.file.file_hash, results.content))
        for found in results.found:
            self.writer.hold(found.rows)

    def _note(self, file: FileRecord, text: str) -> None:
        self.summary.notes.append(f"{file.label}: {text}")


@contextmanager
def open_run(request: Request, record: Callable[[str], object] = lambda text: None) -> Iterator[Run]:
    """Begin a run and, however it ends, tell the user and `record` its summary.

    Raises:
        RunFailedError: at the end, if a file or a stage failed.
    """
    db, started = locate(request.db), time.monotonic()
    note_start(db)
    try:
        with open_writer(db, locate_workspace(db), request.command, request.source) as writer, ExitStack() as resources:
            run = Run(request, writer, resources)
            yield run
            if run.source_error:
                raise run.source_error
            summary = run.summary
            with connect_for_findings(db) as connection:
                summary.failed_stages = describe_failures(connection)
                summary.findings = describe_run(connection, summary.stored, summary.updated)
                summary.findings += filter(None, [describe_overdue(connection, date.today())])
            summary.report = None if is_report_stale(db) else str(locate_report(db))
    except Exception as error:
        tell_user(db, str(error))
        record(f"The run stopped: {error}")
        raise
    summary.findings += tell_user(db, run.unstored_failure)
    summary.seconds = time.monotonic() - started
    record(str(summary))
    if summary.failures or summary.failed_stages:
        raise RunFailedError(summary)
