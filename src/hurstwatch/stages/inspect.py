"""The stage `inspect`: suspect values."""

from hurstwatch.stages.stage import Stage, Work, whole_file
from hurstwatch.storage.rows import Rows
from hurstwatch.validation.suspects import SUSPECTS_VERSION, Suspect


def _identify(work: Work[None]) -> str:
    return f"{work.file.file_id}/{work.previous.file_id if work.previous else None}"


def _tabulate(work: Work[None], key: str, suspects: list[Suspect]) -> Rows:
    inspection_id = f"{key}/{SUSPECTS_VERSION}"
    rows = Rows().add("file_inspections", [work.pair], inspection_id=inspection_id, suspects_version=SUSPECTS_VERSION)
    return rows.add("file_suspects", map(vars, suspects), inspection_id=inspection_id)


INSPECT = Stage("inspect", SUSPECTS_VERSION, whole_file, _identify, _tabulate, looks_back=True)
