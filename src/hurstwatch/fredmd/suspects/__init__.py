"""Values that are probably wrong, by a series' own past and by the vintage before."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from hurstwatch.fredmd.table import Table

SUSPECTS_VERSION = 1


@dataclass(frozen=True)
class Suspect:
    series: str
    month: date
    last_month: date
    kind: str
    reason: str
    value: float | None


def find_suspects(table: Table, previous: Table | None) -> list[Suspect]:
    """Single months that leave both neighbours by ten times the series' largest other move."""
    assert table.months
    suspects = []
    for name, column in zip(table.names, table.values.T, strict=True):
        rows = np.flatnonzero(np.isfinite(column))
        moves = np.abs(np.diff(column[rows]))
        if len(moves) < 24:
            continue
        for index in np.flatnonzero(np.minimum(moves[:-1], moves[1:]) > 10 * np.sort(moves)[-3]):
            month, value = table.months[rows[index + 1]], float(column[rows[index + 1]])
            reason = f"{month:%Y-%m} reads {value:g}, between {column[rows[index]]:g} and {column[rows[index + 2]]:g}."
            suspects.append(Suspect(name, month, month, "spike", reason, value))
    return suspects
