"""Why an estimate moved from one vintage to the next: the panel, revisions, or new months."""

from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.months import count_months
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.study import Study
from hurstwatch.wrmsm import compute_exponents


@dataclass(frozen=True, eq=False)
class Split:
    """Each part is a pair, the change in the mean of the exponents and in their spread."""

    panel: Floats
    revisions: Floats
    new_months: Floats
    panel_change: str | None


def _get_span(panel: Panel) -> tuple[date, date]:
    if not panel.months:
        raise EstimationError("The panel has no months.")
    return panel.months[0], panel.months[-1]


def _describe_change(old: Panel, new: Panel, study: Study) -> str | None:
    parts = [f"{name} joined" for name in new.names if name not in old.names]
    parts += [f"{name} left ({new.left_out.get(name, 'absent')})" for name in old.names if name not in new.names]
    if not study.panel.window and (was := _get_span(old)[0]) != (now := _get_span(new)[0]):
        parts.append(
            f"the first {new.frequency.unit} moved from {new.frequency.spell(was)} to {new.frequency.spell(now)}"
        )
    return "; ".join(parts) or None


def split_change(old: Panel, new: Panel, study: Study, known: dict[Panel, Floats]) -> Split:
    """Walk from the old panel to the new, one kind of step at a time, so that the parts add up.

    Narrow to the shared series (panel), then to the shared months (new months); swap in the new values
    (revisions); widen again in reverse. A rolling window's start moves with the months; an expanding
    window's start belongs to the panel. Raises EstimationError if either panel allows no estimate.

    Args:
        known: the exponents of whole panels that have been estimated already.
    """
    settings = study.hurst
    assert settings

    @cache
    def measure(panel: Panel, names: tuple[str, ...], first: date, last: date) -> Floats:
        if panel in known and (names, first, last) == (panel.names, *_get_span(panel)):
            exponents = known[panel]
        else:
            origin, step = _get_span(panel)[0], panel.frequency.months
            rows = slice(count_months(origin, first, step), max(count_months(origin, last, step) + 1, 0))
            values = panel.values[rows][:, [panel.names.index(name) for name in names]]
            exponents = compute_exponents(values, names, settings)
        return np.array([exponents.mean(), exponents.std()])

    (old_first, old_last), (new_first, new_last) = _get_span(old), _get_span(new)
    before = measure(old, old.names, old_first, old_last)
    after = measure(new, new.names, new_first, new_last)
    shared = tuple(name for name in new.names if name in old.names)
    first, last = max(old_first, new_first), min(old_last, new_last)
    try:
        narrowed = measure(old, shared, old_first if study.panel.window else first, old_last)
        unrevised = measure(old, shared, first, last)
        revised = measure(new, shared, first, last)
        extended = measure(new, shared, new_first if study.panel.window else first, new_last)
    except EstimationError:  # too little is shared to compare: it is another panel altogether
        return Split(after - before, np.zeros(2), np.zeros(2), _describe_change(old, new, study))
    return Split(
        panel=(narrowed - before) + (after - extended),
        revisions=revised - unrevised,
        new_months=(unrevised - narrowed) + (extended - revised),
        panel_change=_describe_change(old, new, study),
    )
