"""The stage `watch`: how each relation stands, of the watchlist, of the studies and of the map."""

from collections.abc import Mapping, Sequence
from typing import Any

from hurstwatch.cointegration.formula import write_formula
from hurstwatch.cointegration.monitor import MONITOR_VERSION
from hurstwatch.cointegration.pair_map import MAP_VERSION
from hurstwatch.cointegration.search import METHOD_VERSION
from hurstwatch.cointegration.standing import Standing
from hurstwatch.stages.map import list_maps
from hurstwatch.stages.stage import Choices, Stage, Work
from hurstwatch.storage.rows import Rows
from hurstwatch.studies.map_rules import MapRules
from hurstwatch.studies.study import Study
from hurstwatch.studies.watchlist import Watched

Subject = Watched | Study | MapRules
Standings = Mapping[str, Standing]
"""By the relation's name."""

_MEASURES = ("gap", "gap_z", "gap_percentile", "state", "half_life", "half_life_low", "half_life_high", "trend")
_RECENT = 120


def _list_subjects(choices: Choices) -> Sequence[Subject]:
    return [*choices.watchlist, *choices.studies, *list_maps(choices)]


def _get_source(work: Work[Subject]) -> str | None:
    if isinstance(work.subject, Study):
        return work.subject.identify("cointegration", work.file)
    return f"{work.file.file_id}/{work.subject.settings_hash}"


def _identify(work: Work[Subject]) -> str | None:
    """The test, or the map, decides which gaps have a level, so its version counts too."""
    version = MAP_VERSION if isinstance(work.subject, MapRules) else METHOD_VERSION
    return (source := _get_source(work)) and f"{source} {version}"


def _describe(standing: Standing) -> dict[str, Any]:
    dates = standing.timeline.dates
    assert dates
    return {name: getattr(standing, name) for name in _MEASURES} | {
        "formula": write_formula(standing.terms, standing.weights),
        "terms": standing.terms,
        "since": None if standing.since_row is None else dates[standing.since_row],
        "last_month": dates[-1],
        "adjustment": standing.describe_adjustment(),
    }


def _tabulate(work: Work[Subject], key: str, found: Standings | str) -> Rows:
    source = _get_source(work)
    versions = {"cointegration_version": METHOD_VERSION, "monitor_version": MONITOR_VERSION}
    if isinstance(found, str):
        return Rows().add("result_watch", [{"reason": found}], result_id=source, **versions)
    records = [{"relation": name} | _describe(standing) for name, standing in found.items()]
    paths = [{"relation": name, "recent_z": own.z[-_RECENT:].round(3).tolist()} for name, own in found.items()]
    return (
        Rows()
        .add("result_watch", records, result_id=source, **versions)
        .add("result_recent_gaps", paths, result_id=source)
    )


WATCH = Stage("watch", MONITOR_VERSION, _list_subjects, _identify, _tabulate)
