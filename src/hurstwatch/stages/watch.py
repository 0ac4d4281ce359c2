"""The stage `watch`: how each relation stands, of the watchlist and of the studies."""

from collections.abc import Sequence
from typing import Any

from hurstwatch.cointegration.formula import write_formula
from hurstwatch.cointegration.monitor import MONITOR_VERSION
from hurstwatch.cointegration.relation import Relation
from hurstwatch.cointegration.search import METHOD_VERSION
from hurstwatch.stages.stage import Choices, Stage, Work
from hurstwatch.storage.rows import Rows
from hurstwatch.studies.study import Study
from hurstwatch.studies.watchlist import Watched

_MEASURES = ("gap", "gap_z", "gap_percentile", "state", "half_life", "half_life_low", "half_life_high")


def _list_subjects(choices: Choices) -> Sequence[Watched | Study]:
    return [*choices.watchlist, *choices.studies]


def _get_source(work: Work[Watched | Study]) -> str | None:
    if isinstance(work.subject, Study):
        return work.subject.identify("cointegration", work.file)
    return f"{work.file.file_id}/{work.subject.settings_hash}"


def _identify(work: Work[Watched | Study]) -> str | None:
    """The test decides which gaps have a level, so its version counts too."""
    return (source := _get_source(work)) and f"{source} {METHOD_VERSION}"


def _describe(relation: Relation) -> dict[str, Any]:
    standing, dates = relation.standing, relation.standing.timeline.dates
    assert dates
    return {name: getattr(standing, name) for name in _MEASURES} | {
        "relation": relation.name,
        "formula": write_formula(relation.series, standing.weights),
        "terms": list(relation.series),
        "since": None if standing.since_row is None else dates[standing.since_row],
        "last_month": dates[-1],
        "adjustment": standing.describe_adjustment(),
        "trend": relation.trend,
    }


def _tabulate(work: Work[Watched | Study], key: str, found: Sequence[Relation] | str) -> Rows:
    records = [{"reason": found}] if isinstance(found, str) else list(map(_describe, found))
    versions = {"cointegration_version": METHOD_VERSION, "monitor_version": MONITOR_VERSION}
    return Rows().add("result_watch", records, result_id=_get_source(work), **versions)


WATCH = Stage("watch", MONITOR_VERSION, _list_subjects, _identify, _tabulate)
