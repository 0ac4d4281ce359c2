"""What all stages share: how they become tasks, and the vintage that they work on."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from prefect import Task
from prefect.cache_policies import NO_CACHE

from hurstwatch.fredmd.table import Table
from hurstwatch.storage.inventory import FileRecord
from hurstwatch.studies.panel import Panel, cut_panel
from hurstwatch.studies.study import Study
from hurstwatch.wrmsm import Floats

P = ParamSpec("P")
R = TypeVar("R")


def stage(run_name: str) -> Callable[[Callable[P, R]], Task[P, R]]:
    """Make a task that neither caches nor persists: the database decides what to skip."""
    return lambda function: Task(function, task_run_name=run_name, cache_policy=NO_CACHE, persist_result=False)


class Vintage:
    """A file, read, with the panels and exponents found so far.

    It is no dataclass because Prefect would walk through every field at every stage.
    """

    def __init__(self, file: FileRecord, table: Table) -> None:
        self.file = file
        self.table = table
        self.exponents: dict[Panel, Floats] = {}
        self._panels: dict[Study, Panel] = {}

    def cut(self, study: Study) -> Panel:
        if study not in self._panels:
            self._panels[study] = cut_panel(self.table, study)
        return self._panels[study]
