"""The stage `screen`: ADF and KPSS on each series."""

from dataclasses import dataclass
from datetime import date

from hurstwatch.cointegration.stationarity import Screening
from hurstwatch.stages.stage import Stage, Work, whole_file
from hurstwatch.storage.rows import Rows


@dataclass(frozen=True)
class Stationarity:
    """Both tests on one series, and the months that they saw."""

    first_month: date | None
    n_months: int
    screening: Screening


def _tabulate(work: Work[None], key: str, found: dict[str, Stationarity]) -> Rows:
    records = [
        {"series": name, "first_month": own.first_month, "n_months": own.n_months} | vars(own.screening)
        for name, own in found.items()
    ]
    return Rows().add("file_screenings", records, file_id=key)


SCREEN = Stage("screen", 1, whole_file, lambda work: work.file.file_id, _tabulate)
