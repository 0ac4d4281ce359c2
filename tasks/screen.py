"""Stage 3: ADF and KPSS on every series of a vintage."""

from hurstwatch.storage.rows import Rows
from hurstwatch.studies.gaps import find_stretch
from hurstwatch.tasks.stage import Vintage, stage
from hurstwatch.wrmsm.estimator import one_blas_thread


@stage("screen {vintage.file.label}")
def screen(vintage: Vintage) -> Rows:
    """Each series is tested in levels, on its longest stretch without a long gap."""
    from hurstwatch.cointegration.stationarity import screen_series  # slow to import, and only workers need it

    table, records = vintage.table, []
    assert table.months
    with one_blas_thread():
        for name, column in zip(table.names, table.values.T, strict=True):
            stretch = find_stretch(column)
            first_month = table.months[stretch.start] if len(stretch.values) else None
            extent = {"series": name, "first_month": first_month, "n_months": len(stretch.values)}
            records.append(extent | vars(screen_series(stretch.values)))
    rows = Rows()
    rows.add("file_screenings", records, file_id=vintage.file.file_id)
    return rows
