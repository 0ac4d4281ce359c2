"""Which series of a vintage go into the map of pairs, and at what false-discovery rate."""

import hashlib
import json
from dataclasses import dataclass

from hurstwatch.cointegration.mapping import MapSettings
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.table import Table
from hurstwatch.studies.file import StudiesFile, check_keys, find_series, read_list, read_switch
from hurstwatch.studies.sample import Sample, keep_ragged
from hurstwatch.studies.study import StudyError


@dataclass(frozen=True)
class MapRules:
    """All series are taken but the data set's spreads and `exclude`, on the scale `auto` with `logs`."""

    fdr: float = MapSettings.fdr
    exclude: tuple[str, ...] = ()
    logs: tuple[str, ...] = ()

    @property
    def settings(self) -> str:
        return json.dumps({"fdr": self.fdr, "exclude": self.exclude, "logs": self.logs})

    @property
    def settings_hash(self) -> str:
        return hashlib.sha256(f"map {self.settings}".encode()).hexdigest()[:16]

    @classmethod
    def from_json(cls, text: str) -> "MapRules":
        fields = json.loads(text)
        return cls(fields["fdr"], tuple(fields["exclude"]), tuple(fields["logs"]))

    def list_logged(self, table: Table) -> frozenset[str]:
        return table.logged.union(self.logs)

    def cut(self, table: Table) -> Sample:
        """Each series on its own dates."""
        names = [name for name in table.names if name not in (*self.exclude, *table.dataset.spreads)]
        sample = Sample(table.values, table.names, table.dates, table.frequency)
        return keep_ragged(sample.choose(names), self.list_logged(table))


def read_map_rules(file: StudiesFile, dataset: Dataset) -> MapRules | None:
    """From the table [map]. None if it says `retired = true`."""
    entry = file.map or {}
    try:
        check_keys(entry, ("fdr", "exclude", "retired"))
        if read_switch(entry, "retired", False):
            return None
        excluded = find_series(read_list(entry, "exclude"), "exclude", dataset)
        return MapRules(MapSettings(entry.get("fdr", MapRules.fdr)).fdr, tuple(sorted(set(excluded))))
    except ValueError as error:
        raise StudyError(f"{file.path}, [map]: {error}") from error
