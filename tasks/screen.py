"""ADF and KPSS on every series of a vintage."""

from hurstwatch.base.arrays import one_blas_thread
from hurstwatch.cointegration.stationarity import screen_series
from hurstwatch.studies.gaps import find_stretch
from hurstwatch.studies.results import PerSeries, Stationarity
from hurstwatch.tasks.stage import stage
from hurstwatch.validation.vintage import Vintage


@stage("screen {vintage.file.label}")
def screen(vintage: Vintage) -> PerSeries[Stationarity]:
    """Each series is tested in levels, on its longest stretch without a long gap."""
    table, found = vintage.table, PerSeries[Stationarity]()
    assert table.months
    with one_blas_thread():
        for name, column in zip(table.names, table.values.T, strict=True):
            stretch = find_stretch(column)
            first_month = table.months[stretch.start] if len(stretch.values) else None
            found[name] = Stationarity(first_month, len(stretch.values), screen_series(stretch.values))
    return found
