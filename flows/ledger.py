"""Take in outcomes, decide which file is current, and publish in batches."""

import gc
import time
from collections.abc import Mapping

from hurstwatch.flows.offers import Harvest
from hurstwatch.flows.process import Outcome, describe_refusal
from hurstwatch.flows.summary import RunSummary
from hurstwatch.storage.inventory import FileRecord, Inventory, StudyRecord
from hurstwatch.storage.rows import Rows
from hurstwatch.storage.writer import Writer
from hurstwatch.studies.study import Study
from hurstwatch.tasks.publish import publish

_BATCH_SECONDS = 10
_BATCH_FILES = 32


class Batch:
    """Rows held back until a commit is worth its cost. A crash loses at most one batch."""

    def __init__(self, writer: Writer, most: int = _BATCH_FILES) -> None:
        self._writer = writer
        self._most = most
        self._restart()

    def _restart(self) -> None:
        self.rows = Rows()
        self._labels: list[str] = []
        self._since = time.monotonic()

    def add(self, label: str, rows: Rows) -> None:
        """Add rows that belong together; they are never split between commits."""
        self.rows.extend(rows)
        self._labels.append(label)
        if len(self._labels) >= self._most or time.monotonic() - self._since >= _BATCH_SECONDS:
            self.flush()

    def flush(self) -> None:
        rows, labels = self.rows, self._labels or ["settings"]
        self._restart()
        if rows:
            publish(" to ".join(dict.fromkeys([labels[0], labels[-1]])), self._writer, rows)
            del rows
            gc.collect()  # Prefect's finished tasks hold their data in reference cycles


class Ledger:
    """One run's record of what it has done, in rows for the store and in its summary."""

    def __init__(self, writer: Writer, inventory: Inventory, summary: RunSummary, restore: bool) -> None:
        self.batch = Batch(writer)
        self._run_id = writer.run_id
        self._inventory = inventory
        self._summary = summary
        self._restore = restore
        self._preferred: set[str] = set()
        self._current = dict(inventory.current)
        self._versions = dict(inventory.versions)

    def choose_studies(self, studies: Mapping[str, Study | None]) -> None:
        """Record the studies that are new, changed or retired."""
        for name, study in studies.items():
            was = self._inventory.studies.get(name, StudyRecord(0, None, None))
            settings_hash = study and study.settings_hash
            if was.version and settings_hash == was.settings_hash:
                continue
            if not study and not was.version and self._inventory.studies:
                self._summary.notes.append(f"There is no study {name} to retire: `hurstwatch studies` lists them.")
                continue
            choice = {"study": name, "version": was.version + 1, "settings": study and study.to_json()}
            self.batch.rows.add("study_choices", [choice], settings_hash=settings_hash, run_id=self._run_id)
            if self._inventory.studies:
                verb = "Retired" if not study else "Changed" if was.settings else "Added"
                self._summary.notes.append(f"{verb} study {name}.")

    def _choose_file(self, file: FileRecord, rows: Rows) -> None:
        assert file.vintage
        if replaced := self._current.get(file.vintage):
            self._summary.notes.append(f"{file.label}: {file.file_name} replaces {replaced.origin}; history has both.")
        self._current[file.vintage] = file
        self._versions[file.vintage] = version = self._versions.get(file.vintage, 0) + 1
        choice = {"vintage": file.vintage, "version": version, "file_id": file.file_id}
        rows.add("file_choices", [choice], run_id=self._run_id)

    def take_in(self, harvest: Harvest) -> None:
        """Record what needs no worker. Files seen before change nothing, unless they are to be restored."""
        self._preferred = harvest.preferred
        self._summary.unchanged = len(harvest.known)
        for file, reason, content in harvest.unreadable:
            self.record(describe_refusal(file, reason, content, self._run_id))
        for vintage, file in {file.vintage: file for file in harvest.known if file.vintage}.items():
            if file.file_id == self._current[vintage].file_id:
                continue
            if self._restore:
                self._choose_file(file, self.batch.rows)
                self._summary.updated.append(vintage)
            elif file.displaces(self._current[vintage]):
                self._summary.notes.append(
                    f"{file.label}: {file.file_name} is an earlier version. `backfill --restore` makes it current."
                )

    def record(self, outcome: Outcome) -> None:
        file, rows, summary = outcome.file, outcome.rows, self._summary
        if outcome.reason and not outcome.is_new:
            summary.failures[file] = f"{outcome.reason} (Its earlier results stand.)"
        elif outcome.reason:
            self._record_refusal(outcome)
        elif file.vintage:
            (summary.stored if outcome.is_new else summary.updated).append(file.vintage)
            if outcome.is_new and file.is_inferred:
                summary.notes.append(f"{file.file_name} names no vintage: inferred {file.label} from its last month.")
            is_preferred = self._restore or file.file_id in self._preferred
            if outcome.is_new and (is_preferred or file.displaces(self._current.get(file.vintage))):
                self._choose_file(file, rows)
            elif outcome.is_new:
                summary.notes.append(
                    f"{file.label}: {self._current[file.vintage].file_name} stays current, and {file.file_name} is "
                    "kept in history. `backfill --restore` on that file makes it current."
                )
            self.batch.add(file.label, rows)

    def _record_refusal(self, outcome: Outcome) -> None:
        """A refusal is stored once. It fails every run for as long as it leaves a vintage missing."""
        file, reason = outcome.file, str(outcome.reason)
        is_repeat = self._inventory.rejections.get(file.file_id) == reason
        if is_repeat and not self._restore and file.file_hash and (not file.vintage or file.vintage in self._current):
            self._summary.notes.append(f"{file.file_name} is still set aside; the set_aside view says why.")
        else:
            self._summary.failures[file] = reason
        if not is_repeat:
            keys = ("file_id", "vintage", "file_hash", "file_name", "origin")
            refusal = {key: getattr(file, key) for key in keys}
            outcome.rows.add("file_rejections", [refusal], reason=reason, run_id=self._run_id)
            self.batch.add(file.label, outcome.rows)
