"""The one writer. It changes a copy of the database and renames the copy into place.

A reader therefore never blocks a run and never sees half a commit, and a crash or a full disk can only
spoil the copy. The copy is of the whole file, so users' own tables come along.
"""

import json
import os
import platform
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import duckdb
from filelock import FileLock, Timeout

from hurstwatch.storage.connection import Connection, attach, get_wait, is_present, is_up_to_date, open_read_only
from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.rows import Rows
from hurstwatch.storage.schema import get_utc_now, migrate, quote_name

_SMALL_GROUPS = "ROW_GROUP_SIZE 2048"  # keeps a commit from rewriting earlier vintages
_OLD_CLIENTS = "STORAGE_VERSION 'v1.2.0'"  # DuckDB 1.x cannot open 2.0's default; a file keeps what it began with

_LIBRARIES = "duckdb great-expectations numpy pandas prefect pyarrow PyWavelets scikit-learn scipy statsmodels"


def _get_log(path: Path) -> Path:
    return path.with_name(path.name + ".wal")


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


class Writer:
    """One run's access to the database. Get it from `open_writer`."""

    def __init__(self, path: Path, workspace: Path, run: dict[str, Any]) -> None:
        self.path = path
        self._copy = workspace / "next.duckdb"
        self._discard_copy()
        if not is_up_to_date(path):
            with self._replace() as connection:
                migrate(connection, path)
        with open_read_only(path) as connection:
            self.run_id: int = connection.execute("SELECT coalesce(max(run_id), 0) + 1 FROM runs").fetchall()[0][0]
        libraries = {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES.split()}
        self._unrecorded = Rows()
        self._unrecorded.add(
            "runs",
            [run],
            run_id=self.run_id,
            run_at=get_utc_now(),
            hurstwatch_version=version("hurstwatch"),
            library_versions=json.dumps(libraries),
        )

    def commit(self, rows: Rows) -> None:
        """Store all the rows, or none. The run itself is recorded with its first rows."""
        if not rows:
            return
        with self._replace() as connection:
            connection.begin()
            for name, table in (self._unrecorded.to_tables() | rows.to_tables()).items():
                connection.register("incoming_rows", table)
                selection = "SELECT * FROM incoming_rows"
                if name == "original_parts":  # the same bytes can arrive under two names
                    selection += (
                        " WHERE file_hash NOT IN (SELECT file_hash FROM original_parts)"
                        " QUALIFY row_number() OVER (PARTITION BY file_hash, part) = 1 ORDER BY file_hash, part"
                    )
                connection.execute(f"INSERT INTO {quote_name(name)} BY NAME {selection}")
            connection.commit()
        self._unrecorded = Rows()

    def _discard_copy(self) -> None:
        self._copy.unlink(missing_ok=True)
        _get_log(self._copy).unlink(missing_ok=True)

    def _make_copy(self, held: ExitStack) -> None:
        """Copy the file and keep other writers out until `held` closes, so that no change of theirs is lost."""
        held.enter_context(open_read_only(self.path))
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
        if _get_log(self.path).exists():  # a user's program ended without closing the file
            shutil.copyfile(_get_log(self.path), _get_log(self._copy))

    @contextmanager
    def _replace(self) -> Iterator[Connection]:
        try:
            with ExitStack() as held:
                options = f"{_SMALL_GROUPS}, {_OLD_CLIENTS}"
                if is_present(self.path):
                    self._make_copy(held)
                    options = _SMALL_GROUPS
                with attach(self._copy, options) as connection:
                    connection.execute("SET threads = 1")  # the workers have the cores
                    yield connection
                    connection.execute("CHECKPOINT hurstwatch")
                _sync(self._copy)
                if os.name != "posix":
                    held.close()  # Windows cannot replace an open file
                self._copy.replace(self.path)
                _get_log(self.path).unlink(missing_ok=True)
                if os.name == "posix":
                    _sync(self.path.parent)
        except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
            raise StoreError(
                f"Could not write {self.path}: {error}. What was stored before is whole. A commit needs free "
                "disk space for a second copy of the file: make room or fix the cause, and run again to carry on."
            ) from error
        finally:
            self._discard_copy()


@contextmanager
def open_writer(path: Path, workspace: Path, **run: str | None) -> Iterator[Writer]:
    """Become the database's only writer, creating or migrating it as needed. `run` goes into `runs`."""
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
        yield Writer(path, workspace, run)
