"""Real events that look like errors. Without them here, every later vintage would suspect them again."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Event:
    """From `first` to `last`, the moves into these months are real."""

    series: tuple[str, ...]
    first: date
    last: date
    what: str


_RESERVES = ("TOTRESNS", "NONBORRES")

EVENTS = (
    Event(("OILPRICEx",), date(1974, 1, 1), date(1974, 1, 1), "the first oil shock"),
    Event(_RESERVES, date(2001, 9, 1), date(2001, 10, 1), "liquidity after 11 September"),
    Event(("NONBORRES",), date(2007, 12, 1), date(2009, 2, 1), "banks borrowed more than all their reserves"),
    Event(("TOTRESNS",), date(2008, 9, 1), date(2008, 11, 1), "emergency lending in the financial crisis"),
    Event(("CLAIMSx",), date(2020, 3, 1), date(2020, 3, 1), "the pandemic's first lay-offs"),
    Event(("M1SL",), date(2020, 5, 1), date(2020, 5, 1), "savings deposits joined M1"),
)


def is_known_event(series: str, month: date) -> bool:
    return any(series in event.series and event.first <= month <= event.last for event in EVENTS)
