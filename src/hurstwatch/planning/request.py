"""What a run is asked to do."""

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Literal

from hurstwatch.base.months import parse_month

if TYPE_CHECKING:  # a request is made before the slow imports
    from hurstwatch.planning.inventory import Inventory


@dataclass(frozen=True)
class Request:
    """The flows' parameters. `run` is after the new vintages, `backfill` after those from `first` to `last`."""

    command: Literal["run", "backfill"]
    source: str
    db: str
    studies: str | None = None
    expectations: str | None = None
    workers: int | None = None
    first: str | None = None
    last: str | None = None
    dask: str | None = None
    restore: bool = False
    dataset: str | None = None

    def is_in_range(self, vintage: date) -> bool:
        is_early = self.first and vintage < parse_month(self.first)
        is_late = self.last and vintage > parse_month(self.last)
        return not is_early and not is_late

    def covers(self, vintage: date, newest_offered: date, inventory: "Inventory") -> bool:
        if self.command == "backfill":
            return self.is_in_range(vintage)
        if vintage in inventory.current or vintage in inventory.wanted_again:
            return True
        return vintage > max(inventory.current) if inventory.current else vintage == newest_offered
