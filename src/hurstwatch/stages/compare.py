"""The stage `compare`: how the data differs from the vintage before, and the checks on that."""

from hurstwatch.stages.stage import Stage, Work, whole_file
from hurstwatch.storage.rows import Rows
from hurstwatch.validation.checks import Check
from hurstwatch.validation.revisions import Revision


def _identify(work: Work[None]) -> str | None:
    return f"{work.file.file_id}/{work.previous.file_id}" if work.previous else None


def _tabulate(work: Work[None], key: str, found: tuple[list[Revision], list[Check]]) -> Rows:
    revisions, checks = found
    return (
        Rows()
        .add("file_revisions", map(vars, revisions), **work.pair)
        .add("file_checks", map(vars, checks), **work.pair)
    )


COMPARE = Stage("compare", 1, whole_file, _identify, _tabulate, looks_back=True)
