"""What the monitor returns, and its words."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import numpy as np
import pandas as pd

from hurstwatch.base.arrays import Floats, Frozen
from hurstwatch.cointegration.breaks import Break
from hurstwatch.cointegration.formula import show_number
from hurstwatch.cointegration.words import show_periods

State = Literal["holding", "stretched", "broken"]

_SCALARS = ("gap", "gap_z", "gap_percentile", "half_life", "half_life_low", "half_life_high", "state")
_LOADINGS = ("adjustment", "adjustment_low", "adjustment_high")
COLUMNS = (*_SCALARS, "since", *_LOADINGS)


@dataclass(frozen=True)
class Timeline:
    """The rows' dates, how one is written, and what the time between two is called."""

    dates: tuple[date, ...] | None = None
    spell: Callable[[date], str] = date.isoformat
    unit: str = "period"

    def locate(self, row: int) -> pd.Timestamp | int:
        """The row's label in a result's `data`."""
        return pd.Timestamp(self.dates[row]) if self.dates else row

    def write(self, row: int | None) -> str | int | None:
        """For JSON."""
        return self.spell(self.dates[row]) if self.dates and row is not None else row

    def describe(self, row: int) -> str:
        return self.spell(self.dates[row]) if self.dates else f"row {row + 1}"


UNDATED = Timeline()


def _show_share(share: float) -> str:
    return f"{share:.{1 if share < 0.0995 else 0}%}"


@dataclass(frozen=True, eq=False, repr=False)
class Standing(Frozen):
    """How a relation stands at the sample's last date. All is fitted on the dates on which it held.

    Attributes:
        weights: the relation's, unless they were estimated across a break, and so fitted again without it.
        gaps: at each date, the distance from the level, less any seasonal pattern, in the relation's units.
        z: the same in standard deviations.
        gap_percentile: the last one's rank, from 0 to 100.
        half_life: in periods. None where the gap does not return, as is a bound that is longer than the sample.
        adjustment: by series, the error-correction loading α. `_low` and `_high` are 90% intervals.
        state: None, in place of "holding", where the gap is not seen to have a level.
        returns: whether it is seen to have one.
        since_row: where that state began. Having been stretched does not interrupt holding.
        breaks: every spell of being broken, oldest first.
    """

    weights: Floats
    gaps: Floats
    z: Floats
    gap_percentile: float
    half_life: float | None
    half_life_low: float | None
    half_life_high: float | None
    adjustment: dict[str, float]
    adjustment_low: dict[str, float]
    adjustment_high: dict[str, float]
    returns: bool
    state: State | None
    since_row: int | None
    breaks: tuple[Break, ...]
    trend: str
    timeline: Timeline

    @property
    def gap(self) -> float:
        return float(self.gaps[-1])

    @property
    def gap_z(self) -> float:
        return float(self.z[-1])

    @property
    def terms(self) -> list[str]:
        return list(self.adjustment)

    @property
    def since(self) -> pd.Timestamp | int | None:
        """A date, or without dates a row from 0."""
        return None if self.since_row is None else self.timeline.locate(self.since_row)

    def describe_state(self) -> str:
        if self.state is None or self.since_row is None:
            return "Not seen to have a level"
        when = f"since {self.timeline.describe(self.since_row)}" if self.since_row else "throughout"
        if self.state == "holding" and self.breaks:
            last = self.breaks[-1]
            mended = f"after a break in {self.timeline.describe(last.start)}"
            when += ", at a new level" if last.end == last.start else f", {mended}"
        return f"{self.state.capitalize()} {when}"

    def describe_adjustment(self) -> str:
        """Who closes the gap. A series closes the share −weight × α of it in a period."""
        movers: list[str] = []
        idle: list[str] = []
        for name, weight in zip(self.adjustment, self.weights, strict=True):
            low, high = sorted(-weight * bounds[name] for bounds in (self.adjustment_low, self.adjustment_high))
            if low <= 0 <= high:
                idle.append(name)
                continue
            share, least, most = map(_show_share, (abs(weight * self.adjustment[name]), *sorted(np.abs([low, high]))))
            verb = "closes" if low > 0 else "widens"
            size = f"by {share} ({least} to {most})"
            movers.append(f"{name} {verb} it {size}" if movers else f"{name} {verb} the gap {size}")
        if not movers:
            return "No one series is seen to close the gap."
        rest = [f"{', '.join(idle)} {'is' if len(idle) == 1 else 'are'} not seen to adjust"] if idle else []
        return f"Each {self.timeline.unit}, {'; '.join(movers + rest)}."

    def _describe_half_life(self) -> str:
        if self.half_life is None or self.half_life_low is None:
            return "The half-life is longer than the sample."
        high = "or more" if self.half_life_high is None else f"to {show_periods(self.half_life_high)}"
        return (
            f"Half-life{' before the break' * (self.state == 'broken')}: {show_periods(self.half_life)} "
            f"{self.timeline.unit}s (90%: {show_periods(self.half_life_low)} {high})."
        )

    def list_lines(self) -> list[str]:
        """For a summary."""
        side = "above" if self.gap > 0 else "below"
        distance = f"{show_number(abs(self.gap))} {side}"
        usual = "its level" if self.returns else "its average"
        now = f"The gap is now {distance} {usual}: {abs(self.gap_z):.1f} standard deviations of its history."
        if not self.returns:
            stretched = f"{self.describe_state()}. " * (self.state is not None)
            return [f"{stretched}{now} With no level seen, it has no half-life and cannot break."]
        return [f"{self.describe_state()}. {now}", f"{self._describe_half_life()} {self.describe_adjustment()}"]

    def to_frame(self) -> pd.DataFrame:
        """`COLUMNS`, with a row for each series."""
        loadings = {name: list(getattr(self, name).values()) for name in _LOADINGS}
        return pd.DataFrame({name: getattr(self, name) for name in (*_SCALARS, "since")} | loadings)

    def to_dict(self) -> dict[str, Any]:
        """In plain types, ready for JSON."""
        write = self.timeline.write
        breaks = [{"start": write(b.start), "noticed": write(b.noticed), "end": write(b.end)} for b in self.breaks]
        plain = {name: getattr(self, name) for name in _SCALARS} | {"since": write(self.since_row), "breaks": breaks}
        loadings = {name: dict(getattr(self, name)) for name in _LOADINGS}
        return plain | loadings | {"adjustment_sentence": self.describe_adjustment()}

    def __repr__(self) -> str:
        return f"<Standing: {self.describe_state()}>"


class Monitored(ABC):
    """Offers the main answers of a `standing` as attributes of its own."""

    @abstractmethod
    def _get_standing(self) -> Standing: ...

    @property
    def gap(self) -> float:
        """The distance from the level at the last date, in the relation's units."""
        return self._get_standing().gap

    @property
    def gap_z(self) -> float:
        return self._get_standing().gap_z

    @property
    def half_life(self) -> float | None:
        """In the data's periods. None where the gap does not return."""
        return self._get_standing().half_life

    @property
    def half_life_low(self) -> float | None:
        return self._get_standing().half_life_low

    @property
    def half_life_high(self) -> float | None:
        return self._get_standing().half_life_high

    @property
    def adjustment(self) -> dict[str, float]:
        """By series, the error-correction loading α."""
        return self._get_standing().adjustment

    @property
    def adjustment_low(self) -> dict[str, float]:
        return self._get_standing().adjustment_low

    @property
    def adjustment_high(self) -> dict[str, float]:
        return self._get_standing().adjustment_high

    @property
    def state(self) -> State | None:
        """Whether it is "holding", "stretched" or "broken". None in place of the first, where no level is seen."""
        return self._get_standing().state

    @property
    def since(self) -> pd.Timestamp | int | None:
        """When that state began: a date, or without dates a row from 0."""
        return self._get_standing().since
