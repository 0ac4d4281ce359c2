import _thread
import threading

import duckdb
import pytest
from samples import backfill, fetch, list_stored, write_vintages

from hurstwatch.cli import main
from hurstwatch.flows.summary import RunFailedError
from hurstwatch.storage.damage import explain_damage
from hurstwatch.storage.errors import StoreError

HEADERS, BLOCK = 3 * 4096, 2**18


def overwrite(db, position):
    with db.open("r+b") as file:
        file.seek(position)
        file.write(b"8 bytes!")


def list_blocks(db, table):
    query = f"SELECT DISTINCT block_id FROM pragma_storage_info('{table}') WHERE block_id >= 0 ORDER BY 1"
    return [block for (block,) in fetch(db, query)]


DAMAGE = {
    "cut off": lambda db: db.write_bytes(db.read_bytes()[: HEADERS + BLOCK * list_blocks(db, "file_series")[-1]]),
    "cut to its headers": lambda db: db.write_bytes(db.read_bytes()[:5000]),
    "a header": lambda db: overwrite(db, 100),
    "the observations": lambda db: overwrite(db, HEADERS + BLOCK * list_blocks(db, "file_series")[-1] + 99),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_named_with_the_way_back_and_nothing_is_touched(own_copy, tmp_path, capsys, damage):
    DAMAGE[damage](own_copy)
    before = own_copy.read_bytes()
    with pytest.raises(StoreError, match=r"is damaged: .* backup"):
        backfill(write_vintages(tmp_path / "source", "2022-10"), own_copy)
    for words in (["query", "SELECT sum(value) FROM observations"], ["export", "observations", "--out", tmp_path]):
        assert main([*map(str, words), "--db", str(own_copy)]) == 1
        assert "is damaged" in capsys.readouterr().err
    assert own_copy.read_bytes() == before


def test_a_damaged_file_as_the_source_saves_what_can_be_read(own_copy, tmp_path):
    overwrite(own_copy, HEADERS + BLOCK * list_blocks(own_copy, "original_parts")[-1] + 99)
    new = tmp_path / "new.duckdb"
    with pytest.raises(RunFailedError, match="missing or damaged"):
        backfill(own_copy, new)
    assert len(list_stored(new)) + len(fetch(new, "FROM set_aside")) == 5


@pytest.mark.parametrize(
    "columns", ["'x' AS note", "1 AS format_version", "'v1' AS format_version, 1 AS hurstwatch_version"]
)
def test_another_programs_format_history_is_no_database_of_ours(server, db, tmp_path, capsys, columns):
    with duckdb.connect(db) as connection:
        connection.execute(f"CREATE TABLE format_history AS SELECT {columns}")
    before = db.read_bytes()
    with pytest.raises(StoreError, match="not a hurstwatch database"):
        backfill(write_vintages(tmp_path / "source", "2022-10"), db)
    assert (main(["status", "--db", str(db)]), "not a hurstwatch database" in capsys.readouterr().err) == (1, True)
    assert db.read_bytes() == before


@pytest.mark.parametrize("name", ["what?.duckdb", "a?b=c/x.duckdb"])
def test_a_question_mark_in_the_path_is_refused_by_name(server, tmp_path, name):
    with pytest.raises(StoreError, match=r"takes the \? for"):
        backfill(write_vintages(tmp_path / "source", "2021-01"), tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["source"]


@pytest.mark.slow
def test_other_signs_will_do(server, tmp_path):
    db = tmp_path / "it's [1]*#%41.duckdb"
    for label in ("2021-01", "2021-02"):
        backfill(write_vintages(tmp_path / "source", label), db)
    assert list_stored(db) == ["2021-01", "2021-02"]
    assert main(["export", "--db", str(db), "--out", str(db.with_suffix(".csv"))]) == 0
    assert len(db.with_suffix(".csv").read_text().splitlines()) == 1 + 2 * 4


def test_ctrl_c_during_a_query_is_no_failure(db):
    with duckdb.connect(config={"threads": 1}) as connection:
        threading.Timer(0.2, _thread.interrupt_main).start()
        with pytest.raises(KeyboardInterrupt), explain_damage(db):
            connection.execute("SELECT sum(hash(range)) FROM range(3e9::BIGINT)").fetchall()
