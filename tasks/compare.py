"""Hold a vintage's data against the one before: what was revised, rebased, lost or cut."""

from hurstwatch.studies.results import Comparison, PerSeries
from hurstwatch.tasks.stage import stage
from hurstwatch.validation.checks import check_revisions
from hurstwatch.validation.revisions import compare_tables
from hurstwatch.validation.vintage import Vintage


@stage("compare {vintage.file.label}")
def compare(vintage: Vintage, previous: Vintage) -> Comparison:
    assert previous.file.vintage
    revisions = compare_tables(previous.table, vintage.table)
    by_series = PerSeries({revision.series: revision for revision in revisions})
    return Comparison(by_series, check_revisions(revisions, previous.file.vintage))
