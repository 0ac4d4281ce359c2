"""The one writer. It changes a copy of the database and renames the copy into place.

A reader therefore never blocks a run and never sees half a commit, and a crash or a full disk can only
spoil the copy. The copy is of the whole file, so users' own tables come along.
"""

import json
import os
import platform
import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

import duckdb
from filelock import FileLock, Timeout

from hurstwatch.storage.checkpoint import take_in_log
from hurstwatch.storage.connection import (
    Connection,
    attach,
    check_path,
    get_wait,
    is_present,
    needs_upgrade,
    open_read_only,
)
from hurstwatch.storage.damage import explain_damage, locate_log, verify
from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.rows import Rows, insert_rows
from hurstwatch.storage.schema import get_utc_now, migrate

T = TypeVar("T")

_BATCH_ITEMS, _BATCH_SECONDS = 16, 30
_LOG_ATTEMPTS = 5

_SMALL_GROUPS = "ROW_GROUP_SIZE 2048"  # keeps a commit from rewriting earlier vintages
_OLD_CLIENTS = "STORAGE_VERSION 'v1.2.0'"  # DuckDB 1.x cannot open 2.0's default; a file keeps what it began with

_LIBRARIES = "duckdb great-expectations numpy pandas prefect pyarrow PyWavelets scikit-learn scipy statsmodels"


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


class Writer:
    """One run's access to the database. Get it from `open_writer`. Nothing is touched before the first commit.

    Attributes:
        flow_run_id: Prefect's key for the run, once there is one.
        notes: what an upgrade of the file has to tell the user.
    """

    def __init__(self, path: Path, workspace: Path, command: str, source: str | None) -> None:
        self.path = path
        self.flow_run_id: str | None = None
        self.notes: list[str] = []
        self._copy = workspace / "next.duckdb"
        self._run = {"command": command, "source": source, "run_at": get_utc_now()}
        self._run_id: int | None = None
        self._held = Rows()
        self._discard_copy()
        self._is_outdated = needs_upgrade(path)
        self._is_verified = not is_present(path)

    @property
    def has_changes(self) -> bool:
        return bool(self._held) or self._is_outdated

    def hold(self, rows: Rows) -> None:
        """Keep rows for the next commit."""
        self._held.extend(rows)

    def commit(self, rows: Rows | None = None) -> None:
        """Store these rows and those held, or none. The first commit creates or upgrades the file."""
        self.hold(rows or Rows())
        if not self.has_changes:
            return
        rows, self._held = self._held, Rows()
        run_id = self._run_id
        with self._replace() as connection:
            notes = migrate(connection, self.path)
            connection.begin()
            if rows:
                run_id = run_id or self._record_run(connection)
                insert_rows(connection, rows, run_id)
            connection.commit()
        self.notes[:0] = notes
        self._run_id, self._is_outdated, self._is_verified = run_id, False, True

    def _record_run(self, connection: Connection) -> int:
        run_id: int = connection.execute("SELECT coalesce(max(run_id), 0) + 1 FROM runs").fetchall()[0][0]
        libraries = {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES.split()}
        versions = {"hurstwatch_version": version("hurstwatch"), "library_versions": json.dumps(libraries)}
        rows = Rows()
        rows.add("runs", [self._run | versions], flow_run_id=self.flow_run_id)
        insert_rows(connection, rows, run_id)
        return run_id

    def _discard_copy(self) -> None:
        self._copy.unlink(missing_ok=True)
        locate_log(self._copy).unlink(missing_ok=True)

    def _make_copy(self, held: ExitStack) -> None:
        """Copy the file and keep other writers out until `held` closes, so that no change of theirs is lost."""
        connection = held.enter_context(open_read_only(self.path))
        if not self._is_verified:
            verify(connection, self.path)
        # Closing any descriptor of a file drops a process's POSIX locks on it, so this one stays open too.
        original = held.enter_context(self.path.open("rb"))
        with self._copy.open("wb") as copy:
            if sys.platform == "linux":
                while os.sendfile(copy.fileno(), original.fileno(), None, 2**30):
                    pass
            else:
                shutil.copyfileobj(original, copy, 2**20)
        shutil.copymode(self.path, self._copy)
        if os.name == "posix":
            with suppress(PermissionError):
                os.chown(self._copy, self.path.stat().st_uid, self.path.stat().st_gid)

    def _put_copy_in_place(self, held: ExitStack) -> None:
        _sync(self._copy)
        if os.name != "posix":
            held.close()  # Windows cannot replace an open file
        self._copy.replace(self.path)
        if os.name == "posix":
            _sync(self.path.parent)

    def _make_copy_without_log(self, held: ExitStack) -> None:
        """As `_make_copy`, after DuckDB has taken in any log that a user's program left.

        No rename can replace the file and remove its log at once, and a log beside a file that has its changes
        already would be replayed twice. Only DuckDB's own checkpoint is safe at every moment. It needs a file that
        no reader holds, so an unchanged copy is put in place first.
        """
        failure = ""
        for _ in range(_LOG_ATTEMPTS):  # a new reader can slip in before the checkpoint
            self._make_copy(held)
            if not is_present(locate_log(self.path)):
                return
            self._put_copy_in_place(held)
            held.close()
            failure = take_in_log(self.path, _SMALL_GROUPS)
        raise OSError(f"its log {locate_log(self.path).name} could not be taken in ({failure})")

    def _move_orphaned_log(self) -> None:
        """The log of a database that was deleted or moved must not be replayed into a new one."""
        if is_present(log := locate_log(self.path)):
            moved = log.replace(log.with_name(log.name + ".stale"))
            self.notes.append(f"{log.name} belonged to an earlier database, and is now called {moved.name}.")

    @contextmanager
    def _replace(self) -> Iterator[Connection]:
        try:
            with ExitStack() as held:
                if is_present(self.path):
                    self._make_copy_without_log(held)
                    options = _SMALL_GROUPS
                else:
                    self._move_orphaned_log()
                    options = f"{_SMALL_GROUPS}, {_OLD_CLIENTS}"
                with attach(self._copy, options) as connection:
                    connection.execute("SET threads = 1")  # the workers have the cores
                    yield connection
                    connection.execute("CHECKPOINT hurstwatch")
                self._put_copy_in_place(held)
        except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
            raise StoreError(
                f"Could not write {self.path}: {error}. What was stored before is whole. A commit needs free "
                "disk space for a second copy of the file: make room or fix the cause, and run again to carry on."
            ) from error
        finally:
            self._discard_copy()


@contextmanager
def open_writer(path: Path, workspace: Path, command: str, source: str | None = None) -> Iterator[Writer]:
    """Become the database's only writer. `command` and `source` go into `runs`."""
    check_path(path)
    lock, holder = FileLock(workspace / "writer.lock"), workspace / "writer.pid"
    with ExitStack() as stack:
        try:
            workspace.mkdir(parents=True, exist_ok=True)
            try:
                stack.enter_context(lock.acquire(timeout=1))
            except Timeout:
                seconds = get_wait(900)
                other = f"another hurstwatch run (PID {holder.read_text() if holder.exists() else 'unknown'})"
                print(f"Waiting up to {seconds:g} s for {other} to finish.", file=sys.stderr)
                stack.enter_context(lock.acquire(timeout=seconds))
            holder.write_text(str(os.getpid()))
        except Timeout as error:
            raise StoreError(f"{path} is still being written by {other}. Try again when it is done.") from error
        except OSError as error:
            raise StoreError(f"Cannot write in {workspace}: {error.strerror}. Fix that, or change --db.") from error
        with explain_damage(path):
            yield Writer(path, workspace, command, source)


def in_batches(items: Iterable[T]) -> Iterator[list[T]]:
    """Group finished work so that each commit is worth its cost. A crash loses at most one batch.

    Each batch is emptied when the next is asked for, so that only one is in memory. If the work fails, what was
    finished before is still given.
    """
    batch, since = [], time.monotonic()
    try:
        for item in items:
            batch.append(item)
            if len(batch) >= _BATCH_ITEMS or time.monotonic() - since >= _BATCH_SECONDS:
                yield batch
                batch.clear()
                since = time.monotonic()
    except Exception:
        if batch:
            yield batch
        raise
    if batch:
        yield batch
