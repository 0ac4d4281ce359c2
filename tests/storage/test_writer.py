import resource
import subprocess
import sys
import threading

import duckdb
import pytest
from processes import start
from samples import fetch, fetch_column, snapshot

import hurstwatch
from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.originals import hash_content, pack_original, read_original
from hurstwatch.storage.rows import Rows
from hurstwatch.storage.writer import open_writer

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


def test_the_log_of_a_killed_notebook_is_not_lost(own_copy):
    with hold(own_copy, "w", "CREATE TABLE mine AS SELECT 42") as notebook:
        notebook.stdout.readline()
    assert own_copy.with_suffix(".duckdb.wal").exists()
    store(own_copy)
    assert fetch(own_copy, "FROM mine") == [(42,)]
    assert not own_copy.with_suffix(".duckdb.wal").exists()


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
