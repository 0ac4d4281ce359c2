import os
import resource
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import duckdb
import pytest
from processes import start
from samples import fetch, fetch_column, snapshot

import hurstwatch
from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.originals import hash_content, pack_original, read_original
from hurstwatch.storage.rows import Rows
from hurstwatch.storage.writer import in_batches, open_writer

HOLD = "import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == 'r'); c.execute(sys.argv[3]); "
HOLD += "print(flush=True); input(); print(c.execute('SELECT count(*) FROM runs').fetchall()[0][0])"
COMMIT = """
import os, pathlib, sys
from hurstwatch.storage.originals import hash_content, pack_original
from hurstwatch.storage.writer import open_writer
db = pathlib.Path(sys.argv[1])
with open_writer(db, db.parent / "work", command="test") as writer:
    while True:
        content = os.urandom(300_000)
        rows = pack_original(hash_content(content), content)
        rows.add("result_counts", [{"result_id": hash_content(content), "n_modes": 0, "share": 0.0}])
        writer.commit(rows)
        print(flush=True)
"""


def store(db, content=b"anything"):
    with open_writer(db, db.parent / "work", command="test") as writer:
        writer.commit(pack_original(hash_content(content), content))


def hold(db, mode, statement="SELECT 1"):
    return start(sys.executable, "-c", HOLD, db, mode, statement)


def assert_commits_are_whole(db):
    with hurstwatch.connect(db) as connection:
        hashes = connection.execute("SELECT result_id FROM result_counts").fetchall()
        assert all(len(read_original(connection, file_hash)) == 300_000 for (file_hash,) in hashes)
    assert fetch_column(db, "SELECT count(DISTINCT file_hash) FROM original_parts") == [len(hashes)]


def test_readers_block_nothing_and_keep_their_view(own_copy):
    with hold(own_copy, "r") as notebook, hurstwatch.connect(own_copy) as here:
        notebook.stdout.readline()
        store(own_copy)
        assert fetch_column(own_copy, "SELECT count(*) FROM runs") == [2]
        assert here.execute("SELECT count(*) FROM runs").fetchall() == [(1,)]
        assert notebook.communicate("\n")[0] == "1\n"


def test_a_writer_is_named_or_waited_for_and_its_tables_survive(own_copy, monkeypatch):
    with hold(own_copy, "w", "CREATE TABLE mine AS FROM range(300000)") as notebook:
        notebook.stdout.readline()
        monkeypatch.setenv("HURSTWATCH_WAIT", "0.3")
        with pytest.raises(StoreError, match=rf"open for writing in .*python.*\(PID {notebook.pid}\)"):
            store(own_copy)
        monkeypatch.setenv("HURSTWATCH_WAIT", "60")
        threading.Timer(0.5, notebook.communicate, ["\n"]).start()
        store(own_copy)
    assert fetch(own_copy, "SELECT count(*), sum(range) FROM mine") == [(300000, 44999850000)]


def leave_a_log(db):
    """As a notebook does that is killed after it has added a row to the table `mine`. The log's path."""
    with duckdb.connect(db) as connection:
        connection.execute("CREATE TABLE mine AS SELECT 1")
    with duckdb.connect(db) as connection:
        connection.execute("PRAGMA disable_checkpoint_on_shutdown; INSERT INTO mine VALUES (2)")
    return db.with_suffix(".duckdb.wal")


def test_the_log_of_a_killed_notebook_is_not_lost_and_readers_do_not_hinder_that(own_copy):
    with hold(own_copy, "w", "CREATE TABLE mine AS SELECT 42") as notebook:
        notebook.stdout.readline()
    assert own_copy.with_suffix(".duckdb.wal").exists()
    with hold(own_copy, "r") as reader, hurstwatch.connect(own_copy), duckdb.connect(own_copy, read_only=True):
        reader.stdout.readline()
        store(own_copy)
    assert fetch(own_copy, "FROM mine") == [(42,)]
    assert not own_copy.with_suffix(".duckdb.wal").exists()


def test_no_moment_of_a_commit_doubles_or_loses_the_rows_of_a_log(own_copy, tmp_path, monkeypatch):
    """What a kill would leave is copied before and after each rename and removal."""
    log, moments = leave_a_log(own_copy), []

    def keep_moment():
        folder = tmp_path / f"moment {len(moments)}"
        folder.mkdir()
        moments.append(shutil.copy(own_copy, folder))
        if log.exists():
            shutil.copy(log, folder)

    def watch(step):
        def watched(*arguments, **options):
            keep_moment()
            result = step(*arguments, **options)
            keep_moment()
            return result

        return watched

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", watch(Path.replace))
        patch.setattr(Path, "unlink", watch(Path.unlink))
        store(own_copy)
    assert len(moments) >= 4
    assert [fetch(moment, "FROM mine") for moment in moments] == [[(1,), (2,)]] * len(moments)


def test_a_stale_log_beside_a_restored_backup_is_named(filled, own_copy):
    log = leave_a_log(own_copy)
    shutil.copy(filled, own_copy)
    for use in (store, hurstwatch.connect):
        with pytest.raises(StoreError, match=r"results\.duckdb\.wal does not fit .* Move it away"):
            use(own_copy)
    assert own_copy.read_bytes() == filled.read_bytes()
    log.unlink()
    store(own_copy)


def test_a_log_that_can_be_replayed_is_named_once(own_copy, capsys):
    leave_a_log(own_copy)
    store(own_copy)
    assert capsys.readouterr().err.count("results.duckdb.wal holds the changes") == 1


@pytest.mark.parametrize("length", [0, 30])
def test_a_log_that_is_cut_off_stops_nothing(own_copy, length):
    os.truncate(leave_a_log(own_copy), length)
    store(own_copy)
    assert fetch(own_copy, "FROM mine") == [(1,)]


def test_the_log_of_a_deleted_database_is_moved_away(db):
    content = leave_a_log(db).read_bytes()
    db.unlink()
    store(db)
    assert fetch_column(db, "SELECT count(*) FROM runs") == [1]
    assert db.with_suffix(".duckdb.wal.stale").read_bytes() == content


def test_work_that_was_finished_before_a_failure_is_given():
    batches = in_batches(1 / number for number in (1, 2, 0))
    assert next(batches) == [1, 0.5]
    with pytest.raises(ZeroDivisionError):
        next(batches)


def test_a_commit_is_all_or_nothing_and_keeps_permissions(own_copy):
    own_copy.chmod(0o640)
    rows = pack_original("0", b"x")
    rows.add("files", [{"file_id": "lacks the rest"}])
    with open_writer(own_copy, own_copy.parent / "work", command="test") as writer:
        with pytest.raises(duckdb.ConstraintException):
            writer.commit(rows)
        writer.commit(Rows())
    assert fetch(own_copy, "FROM original_parts WHERE file_hash = '0'") == []
    store(own_copy)
    assert own_copy.stat().st_mode & 0o777 == 0o640


def test_the_same_bytes_are_kept_once(db):
    store(db)
    store(db)
    with hurstwatch.connect(db) as connection:
        assert read_original(connection, hash_content(b"anything")) == b"anything"
        with pytest.raises(StoreError, match="missing or damaged"):
            read_original(connection, "0" * 64)


@pytest.mark.parametrize("delay", [0, 0.02, 0.05, 0.11])
def test_kill_9_in_the_middle_of_commits(db, delay):
    with start(sys.executable, "-P", "-c", COMMIT, db) as writer:
        assert writer.stdout.readline(), writer.stderr.read()
        threading.Event().wait(delay)
    assert_commits_are_whole(db)
    store(db)
    assert {path.name for path in (db.parent / "work").iterdir()} <= {"writer.lock", "writer.pid"}


@pytest.mark.parametrize("room", [-(2**20), 2**21], ids=["while copying", "while writing"])
def test_a_full_disk_loses_nothing(own_copy, room):
    """A limit on file size fails writes as a full disk does, and needs no privileges."""
    before, limit = snapshot(own_copy), own_copy.stat().st_size + room
    full = subprocess.run(
        [sys.executable, "-P", "-c", COMMIT, own_copy],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        capture_output=True,
        text=True,
    )
    assert "StoreError: Could not write" in full.stderr
    assert snapshot(own_copy) == before
    assert not list((own_copy.parent / "work").glob("next*"))
