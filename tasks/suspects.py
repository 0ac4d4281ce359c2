"""Look for wrong values, by each series' own past and by the vintage before."""

from hurstwatch.studies.results import PerSeries
from hurstwatch.tasks.stage import stage
from hurstwatch.validation.suspects import Suspect, find_suspects
from hurstwatch.validation.vintage import Vintage


@stage("inspect {vintage.file.label}")
def inspect(vintage: Vintage, previous: Vintage | None) -> PerSeries[list[Suspect]]:
    suspects = PerSeries[list[Suspect]]()
    for suspect in find_suspects(vintage.table, previous.table if previous else None):
        suspects.setdefault(suspect.series, []).append(suspect)
    return suspects
