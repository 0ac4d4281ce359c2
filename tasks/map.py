"""Test every pair of a vintage's series."""

from hurstwatch.cointegration.mapping import MapSettings, map_pairs
from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.map import MAP, Mapped
from hurstwatch.stages.results import Found
from hurstwatch.stages.watch import WATCH
from hurstwatch.studies.map_rules import MapRules
from hurstwatch.tasks.stage import or_reason, perform, task


@task("map {job.file.label}")
def make_map(job: Job, vintage: Vintage) -> Found[MapRules, Mapped | str]:
    def compute(rules: MapRules) -> Mapped:
        sample = rules.cut(vintage.table)
        found = map_pairs(sample.levels, sample.names, MapSettings(rules.fdr, sample.seasons))
        return Mapped(found, sample, rules.list_logged(vintage.table))

    watched = [subject for subject in job.list_subjects(WATCH) if isinstance(subject, MapRules)]
    return perform(MAP, job, lambda rules: or_reason(compute, rules), also=watched)
