"""The stage `explain`: why an estimate moved. It finds nothing where one of the two vintages has no estimate."""

from hurstwatch.stages.stage import Stage, Work, each_study
from hurstwatch.storage.rows import Rows
from hurstwatch.studies.changes import Split
from hurstwatch.studies.study import Study


def _identify(work: Work[Study]) -> str | None:
    now, before = (work.subject.identify("hurst", file) if file else None for file in (work.file, work.previous))
    return f"{now} {before}" if now and before else None


def _tabulate(work: Work[Study], key: str, split: Split | str) -> Rows:
    if isinstance(split, str):
        return Rows()
    parts = {
        "measure": ["mean_exponent", "exponent_sd"],
        "change": split.panel + split.revisions + split.new_months,
        "from_panel": split.panel,
        "from_revisions": split.revisions,
        "from_new_months": split.new_months,
    }
    pair = dict(zip(("result_id", "previous_result_id"), key.split(), strict=True))
    return Rows().add_columns("result_changes", parts, **pair, panel_change=split.panel_change)


EXPLAIN = Stage("explain", 1, each_study, _identify, _tabulate, looks_back=True)
