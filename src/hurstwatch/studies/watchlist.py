"""The relations that are watched in every vintage by name, whether or not a test finds them."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hurstwatch.cointegration.check import check_weights
from hurstwatch.cointegration.formula import choose_series, take_terms
from hurstwatch.cointegration.relation import Relation
from hurstwatch.cointegration.settings import Settings
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.table import Table
from hurstwatch.studies.file import check_keys, list_known, read_each, read_switch
from hurstwatch.studies.sample import Sample, complete
from hurstwatch.studies.study import StudyError


@dataclass(frozen=True)
class Watched:
    """The name is a label: equal formulas and trends share their results."""

    name: str
    formula: str
    trend: str

    @property
    def settings_hash(self) -> str:
        return hashlib.sha256(f"{self.trend} {self.formula}".encode()).hexdigest()[:16]

    def measure(self, table: Table) -> Relation:
        """As `check_relation` would on this table. Raises EstimationError if the table allows no answer."""
        sample = Sample(table.values, table.names, table.dates, table.frequency)
        sample = complete(sample.choose(choose_series(self.formula, table.names)), fewest=1, is_named=True)
        terms, labels, weights = take_terms(self.formula, sample.levels, sample.names)
        settings = Settings(trend=self.trend, seasons=sample.seasons)
        return check_weights(terms, labels, weights, settings, sample.timeline, judge_weights=False).relation


def read_watchlist(path: Path | None, entries: Mapping[str, Any], dataset: Dataset) -> dict[str, Watched | None]:
    """Each relation, or None for one that says `retired = true`. A formula alone will do for an entry."""
    known = list_known(dataset)

    def read(name: str, given: object) -> Watched | None:
        entry: dict[str, Any] = given if isinstance(given, dict) else {"formula": given}
        check_keys(entry, ("formula", "trend", "retired"))
        if read_switch(entry, "retired", False):
            return None
        if not isinstance(formula := entry.get("formula"), str):
            raise StudyError('it needs a formula, in quotes, such as "log(A) - 0.9 * log(B)".')
        choose_series(formula, known)
        return Watched(name, formula.strip(), Settings(trend=entry.get("trend", "c")).trend)

    return read_each(path, "relation", entries, read)
