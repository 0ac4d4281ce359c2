"""How far each relation is from its level, and whether it has broken."""

import numpy as np

from hurstwatch.base.arrays import one_blas_thread
from hurstwatch.cointegration.monitor import monitor_relation
from hurstwatch.cointegration.pair_map import Pair
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.cointegration.standing import Standing
from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.map import Mapped
from hurstwatch.stages.results import Found
from hurstwatch.stages.watch import WATCH, Standings, Subject
from hurstwatch.studies.map_rules import MapRules
from hurstwatch.studies.study import Study
from hurstwatch.studies.watchlist import Watched
from hurstwatch.tasks.stage import or_reason, perform, task

_MOST_PAIRS = 200
"""Of a map with more, only the clearest are watched: a thousand series with one trend have half a million pairs."""


def _monitor_pair(mapped: Mapped, pair: Pair) -> Standing:
    both = mapped.sample.choose(pair.series)
    both = both.keep_rows(np.asarray(np.isfinite(both.levels).all(axis=1)))
    return monitor_relation(
        both.levels,
        np.array([1, pair.weight]),
        "ct",
        mapped.found.seasons,
        is_estimated=True,
        returns=pair.kind != "wandering",
        names=mapped.list_terms(pair),
        timeline=both.timeline,
    )


def _watch_map(mapped: Mapped | str) -> Standings | str:
    if isinstance(mapped, str):
        return mapped
    standings = {" ~ ".join(pair.series): _monitor_pair(mapped, pair) for pair in mapped.found.pairs[:_MOST_PAIRS]}
    return standings or "The map has no pair."


def _watch_study(tested: Cointegration | str) -> Standings | str:
    if isinstance(tested, str):
        return tested
    return {relation.name: relation.standing for relation in tested.relations} or "The test finds no relation."


@task("watch {job.file.label}")
def watch(
    job: Job, vintage: Vintage, tests: Found[Study, Cointegration | str], maps: Found[MapRules, Mapped | str]
) -> Found[Subject, Standings | str]:
    def compute(subject: Subject) -> Standings | str:
        if isinstance(subject, Watched):
            relation = or_reason(subject.measure, vintage.table)
            return relation if isinstance(relation, str) else {relation.name: relation.standing}
        return _watch_study(tests[subject]) if isinstance(subject, Study) else _watch_map(maps[subject])

    with one_blas_thread():
        return perform(WATCH, job, compute)
