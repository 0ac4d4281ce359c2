"""What the database already holds, as far as a run needs it to decide what is left to do."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.known import DEFAULT
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.storage.connection import Connection, connect_to_views, read_file_format
from hurstwatch.storage.damage import explain_damage
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.studies.map_rules import MapRules
from hurstwatch.studies.study import Definition, Study
from hurstwatch.studies.watchlist import Watched
from hurstwatch.validation.suites import Suite
from hurstwatch.validation.suspects import SUSPECTS_VERSION


@dataclass(frozen=True)
class Inventory:
    """Keys of everything stored.

    Attributes:
        files: accepted files by id, in order of arrival.
        rejections: the last reason for each file that is set aside.
        wanted_again: vintages with a file set aside that nothing has replaced.
        studies, watchlist, suites: by name; None once retired.
        map_choices: the map's rules, oldest first; None where it was retired.
        definitions: by study, those of its analyses. A study chosen before format 3 has only `hurst`.
        done: the stage, version and key of all work that has succeeded.
        suspects: for each pair of (file, file before) that today's rules have seen, the suspect series.
    """

    files: dict[str, FileRecord] = field(default_factory=dict)
    current: dict[date, FileRecord] = field(default_factory=dict)
    rejections: dict[str, str] = field(default_factory=dict)
    wanted_again: set[date] = field(default_factory=set)
    dataset: Dataset = DEFAULT
    studies: dict[str, Study | None] = field(default_factory=dict)
    definitions: dict[str, dict[str, Definition]] = field(default_factory=dict)
    watchlist: dict[str, Watched | None] = field(default_factory=dict)
    map_choices: list[MapRules | None] = field(default_factory=list)
    suites: dict[str, Suite | None] = field(default_factory=dict)
    done: set[tuple[str, int, str]] = field(default_factory=set)
    suspects: dict[tuple[str, str | None], frozenset[str]] = field(default_factory=dict)


_SUSPECTS = f"""
    SELECT file_id, previous_file_id, coalesce(list(DISTINCT series) FILTER (series IS NOT NULL), [])
    FROM file_inspections LEFT JOIN file_suspects USING (inspection_id)
    WHERE suspects_version = {SUSPECTS_VERSION} GROUP BY ALL"""


def take_inventory(db: Path) -> Inventory:
    """An empty one if there is no database yet."""
    if not read_file_format(db):
        return Inventory()
    with connect_to_views(db) as connection, explain_damage(db):
        return _read_inventory(connection)


def _read_inventory(connection: Connection) -> Inventory:
    def fetch(query: str) -> list[Any]:
        return connection.execute(query).fetchall()

    columns = "vintage, file_hash, file_name, origin, is_reissue, is_inferred"
    records = [FileRecord(*row) for row in fetch(f"SELECT {columns} FROM files ORDER BY run_id, file_id")]
    files = {record.file_id: record for record in records}
    refused = fetch("SELECT file_id, reason, vintage, is_replaced FROM set_aside")
    studies = read_stored_studies(connection)
    definitions = defaultdict[str, dict[str, Definition]](dict)
    for study, analysis, *definition in fetch("SELECT study, analysis, settings, settings_hash FROM analyses"):
        definitions[study][analysis] = Definition(*definition)
    watched = {row[0]: Watched(*row) for row in fetch("SELECT relation, formula, trend FROM watchlist")}
    suites = {suite.name: suite for suite in read_suites(connection)}
    return Inventory(
        files=files,
        current={vintage: files[key] for vintage, key in fetch("SELECT vintage, file_id FROM vintages ORDER BY 1")},
        rejections={file_id: reason for file_id, reason, *_ in refused},
        wanted_again={vintage for *_, vintage, replaced in refused if vintage and not replaced},
        dataset=read_dataset(connection),
        studies={name: studies.get(name) for (name,) in fetch("SELECT DISTINCT study FROM study_choices ORDER BY 1")},
        definitions=dict(definitions),
        watchlist={
            name: watched.get(name) for (name,) in fetch("SELECT DISTINCT relation FROM relation_choices ORDER BY 1")
        },
        map_choices=[
            text and MapRules.from_json(text) for (text,) in fetch("SELECT settings FROM map_choices ORDER BY run_id")
        ],
        suites={name: suites.get(name) for (name,) in fetch("SELECT DISTINCT suite FROM suite_choices ORDER BY 1")},
        done=set(fetch("SELECT stage, stage_version, key FROM stage_runs WHERE reason IS NULL")),
        suspects={(key, before): frozenset(names) for key, before, names in fetch(_SUSPECTS)},
    )


def read_stored_studies(connection: Connection) -> dict[str, Study]:
    query = """
        SELECT study, studies.settings, cointegration, test.settings
        FROM studies LEFT JOIN (FROM analyses WHERE analysis = 'cointegration') AS test USING (study) ORDER BY study"""
    return {row[0]: Study.from_json(*row) for row in connection.execute(query).fetchall()}


def read_suites(connection: Connection) -> list[Suite]:
    return [
        Suite(*row) for row in connection.execute("SELECT suite, definition FROM expectations ORDER BY 1").fetchall()
    ]


def count_replicates(db: Path) -> dict[str, int]:
    """How many panels have been simulated for each design."""
    if not read_file_format(db):
        return {}
    query = """
        SELECT design_id, max(replicate) + 1 FROM simulation_runs GROUP BY ALL
        UNION SELECT design_id, max(replicate) + 1 FROM cointegration_runs GROUP BY ALL
        UNION SELECT design_id, max(replicate) + 1 FROM pair_runs GROUP BY ALL"""
    with connect_to_views(db) as connection:
        return dict(connection.execute(query).fetchall())
