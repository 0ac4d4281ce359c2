"""The stage `cut`: a study's panel, apart from any analysis of it."""

from typing import Any

from hurstwatch.stages.stage import Stage, Work, each_study
from hurstwatch.storage.rows import Rows
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.study import PANEL_RULES_VERSION, Study


def describe_extent(panel: Panel) -> dict[str, Any]:
    span = {"first_month": panel.months[0], "last_month": panel.months[-1]} if panel.months else {}
    return {"n_series": len(panel.names), "n_months": len(panel.values)} | span


def tabulate_members(key: str, panel: Panel) -> Rows:
    used = [
        {"series": name, "included": True, "n_interpolated": panel.interpolated.get(name, 0)} for name in panel.names
    ]
    left_out = [
        {"series": name, "included": False, "n_interpolated": 0, "reason": why} for name, why in panel.left_out.items()
    ]
    return Rows().add("result_series", used + left_out, result_id=key)


def _tabulate(work: Work[Study], key: str, panel: Panel) -> Rows:
    return tabulate_members(key, panel).add(
        "file_panels", [describe_extent(panel)], logged=list(panel.logged), panel_id=key
    )


CUT = Stage("cut", PANEL_RULES_VERSION, each_study, lambda work: work.subject.identify("panel", work.file), _tabulate)
