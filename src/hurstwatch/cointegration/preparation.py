"""What the search and the test of a stated relation both do around their inference."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import ceil, gcd

import numpy as np
from scipy import special

from hurstwatch.base.arrays import Floats, one_blas_thread
from hurstwatch.base.doubts import list_doubts
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.inputs import DIFFERENCED, EXACT, looks_differenced, rescale
from hurstwatch.cointegration.settings import MOST_DRAWS, Settings, check_levels
from hurstwatch.cointegration.standing import Timeline

MOST_ROWS = 2048
"""A longer sample is thinned. What the test sees depends on the span of the data, hardly on its frequency."""

_PLAIN_SEASONS = 1e-4
"""The level at which undated series count as seasonal."""


@dataclass(frozen=True, eq=False)
class Prepared:
    """Levels that passed the checks.

    Attributes:
        scaled: the levels times `factors`, which are 1 unless a series' squares would overflow.
        thinned: the rows of those that are tested.
        seasons: of the data. `settings` has those that are left in the thinned rows.
    """

    scaled: Floats
    factors: Floats
    thinned: Floats
    seasons: int
    settings: Settings
    timeline: Timeline


def _measure_seasons(changes: Floats, seasons: int) -> Floats:
    """Each series' sum of squares around its seasons' means."""
    groups = (changes[season::seasons] for season in range(seasons))
    return np.asarray(sum(len(group) * group.var(axis=0) for group in groups))


def detect_seasons(levels: Floats) -> int:
    """For data without dates: 12 or 4 if an F test plainly shows such a pattern in a series' changes, otherwise 1."""
    changes = np.diff(levels / np.ptp(levels, axis=0), axis=0)
    n, p = changes.shape
    for seasons, fewer in ((12, 4), (4, 1)):
        narrow, wide = (_measure_seasons(changes, count) + EXACT**2 for count in (fewer, seasons))
        ratios = (narrow / wide - 1).clip(0) * (n - seasons) / (seasons - fewer)
        if special.fdtrc(seasons - fewer, n - seasons, ratios).min() * p < _PLAIN_SEASONS:
            return seasons
    return 1


def prepare(levels: Floats, names: Sequence[str], settings: Settings, timeline: Timeline) -> Prepared:
    scaled = rescale(np.ascontiguousarray(levels, dtype=float))
    check_levels(scaled, names)
    factors = np.abs(scaled).max(axis=0) / np.abs(levels).max(axis=0)
    seasons, step = settings.seasons or detect_seasons(scaled), ceil(len(scaled) / MOST_ROWS)
    if 3 * seasons > len(scaled):
        raise EstimationError(
            f"{seasons} seasons need three years, {3 * seasons} observations, and there are {len(scaled)}. "
            "Set seasons to 1."
        )
    used = replace(settings, seasons=seasons // gcd(seasons, step))
    return Prepared(scaled, factors, scaled[::step], seasons, used, timeline)


def _is_predictable(series: Floats) -> bool:
    """Whether the last twelve changes give the next exactly, as they do for a calendar or a polynomial."""
    windows = np.lib.stride_tricks.sliding_window_view(np.diff(series / np.ptp(series)), 13)
    windows = windows - windows.mean(axis=0)
    misses = windows[:, -1] - windows[:, :-1] @ np.linalg.lstsq(windows[:, :-1], windows[:, -1])[0]
    return bool(misses.std() <= EXACT * windows[:, -1].std())


@contextmanager
def guard_inference(levels: Floats, names: Sequence[str]) -> Iterator[None]:
    """Run on one thread, and turn a singular regression into an error that names the series behind it."""
    try:
        with one_blas_thread(), np.errstate(divide="raise", invalid="raise"):
            yield
    except (np.linalg.LinAlgError, FloatingPointError) as error:
        named = [name for name, series in zip(names, levels.T, strict=True) if _is_predictable(series)]
        raise EstimationError(
            f"{' and '.join(named) or 'One of the series'} follows exactly from the calendar, its own past or the "
            "other series' past, so there is no chance to test against. Leave out series that are computed so."
        ) from error


def list_warnings(levels: Floats, names: Sequence[str], settings: Settings) -> list[str]:
    """Doubts about the series, and about settings with which nothing can be firm."""
    warnings = [*list_doubts(levels, names), *[DIFFERENCED] * looks_differenced(levels)]
    if (needed := ceil(1 / settings.firm_level) - 1) > settings.draws:
        remedy = f"Use at least {needed} draws" if needed <= MOST_DRAWS else "Use a higher level"
        warnings.append(
            f"With level = {settings.level:g} and draws = {settings.draws}, no relation can be firm: that takes "
            f"p ≤ {settings.firm_level:.3g}, and these draws give none under {1 / (settings.draws + 1):.3g}. {remedy}."
        )
    return warnings
