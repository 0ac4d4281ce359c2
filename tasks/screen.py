"""ADF and KPSS on every series of a vintage."""

from hurstwatch.base.arrays import Floats, one_blas_thread
from hurstwatch.cointegration.stationarity import screen_series
from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.results import Found
from hurstwatch.stages.screen import SCREEN, Stationarity
from hurstwatch.studies.gaps import find_stretch
from hurstwatch.tasks.stage import perform, task


@task("screen {job.file.label}")
def screen(job: Job, vintage: Vintage) -> Found[None, dict[str, Stationarity]]:
    """Each series is tested in levels, on its longest stretch without a long gap."""
    table = vintage.table

    def test(column: Floats) -> Stationarity:
        assert table.months
        stretch = find_stretch(column)
        first_month = table.months[stretch.start] if len(stretch.values) else None
        return Stationarity(first_month, len(stretch.values), screen_series(stretch.values))

    with one_blas_thread():
        return perform(SCREEN, job, lambda _: dict(zip(table.names, map(test, table.values.T), strict=True)))
