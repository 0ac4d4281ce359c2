"""How a relation stands at the end of a sample: its gap, half-life, adjustment and state."""

from collections.abc import Sequence
from dataclasses import astuple
from math import ceil

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.adjustment import Mask, estimate_half_life, estimate_loadings, has_level
from hurstwatch.cointegration.breaks import FEWEST, Break, find_breaks, fit_level
from hurstwatch.cointegration.standing import UNDATED, Standing, State, Timeline
from hurstwatch.cointegration.volatility import measure_volatility

MONITOR_VERSION = 1
"""Raise this whenever the results change."""

STRETCHED, RELAXED = 2.0, 1.5
"""A gap is stretched from when it is 2 standard deviations out until it is back within 1.5. A convention."""

SEASONS_F = 2.0
"""A seasonal pattern is shrunk by this over its F statistic, so that adjusted data are left alone."""

_MOST_ROWS = 2048
"""A longer sample is thinned for the search for breaks, whose constants count rows."""

_MOST_REFITTED = 8
"""The weights of more series than this are taken as given, since early dates could not fit them."""

_TINY = 1e-9


def _standardise(values: Floats) -> tuple[Floats, Floats]:
    """Columns with a mean absolute change of 1, and their units."""
    units = np.abs(np.diff(values, axis=0)).mean(axis=0)
    units = np.where(units > 0, units, 1)
    return values / units, units


def remove_seasons(values: Floats, seasons: int) -> Floats:
    """Columns less their seasonal patterns. These are estimated on the changes, where a break is one date."""
    if seasons == 1:
        return values
    changes = np.diff(values, axis=0)
    changes, n = changes - changes.mean(axis=0), len(changes)
    steps = np.array([changes[season::seasons].mean(axis=0) for season in range(seasons)])
    fitted = steps[np.arange(n) % seasons]
    between, within = (fitted**2).sum(axis=0) / (seasons - 1), ((changes - fitted) ** 2).sum(axis=0) / (n - seasons)
    pattern = np.cumsum(steps - steps.mean(axis=0), axis=0) * (1 - SEASONS_F * within / (between + _TINY)).clip(0)
    return np.asarray(values - (pattern - pattern.mean(axis=0))[(np.arange(n + 1) - 1) % seasons])


def _find_thinned_breaks(design: Floats, series: Floats) -> tuple[list[Break], Mask]:
    n = len(design)
    rows = np.arange(n)[:: -ceil(n / _MOST_ROWS)][::-1]
    breaks, held = find_breaks(design[rows], measure_volatility(design[rows, -1], series[rows]))
    in_rows = [[int(rows[place]) for place in astuple(found) if place is not None] for found in breaks]
    return [Break(*places) for places in in_rows], held[np.searchsorted(rows, np.arange(n))]


def _judge_state(z: Floats, breaks: list[Break]) -> tuple[State, int]:
    holding_since = breaks[-1].end if breaks else 0
    if holding_since is None:
        return "broken", breaks[-1].start
    is_out = np.abs(z) >= STRETCHED
    is_out[: np.flatnonzero(z * np.sign(z[-1]) < RELAXED).max(initial=holding_since - 1) + 1] = False
    return ("stretched", int(is_out.argmax())) if is_out.any() else ("holding", holding_since)


def monitor_relation(
    levels: Floats,
    weights: Floats,
    trend: str = "c",
    seasons: int = 1,
    *,
    is_estimated: bool = False,
    returns: bool | None = None,
    names: Sequence[str] | None = None,
    timeline: Timeline = UNDATED,
) -> Standing:
    """How the gap `levels @ weights` stands at the last of at least 40 complete rows. It takes no random draws.

    Args:
        trend: the gap's level: "n" zero, "c" a constant, "ct" a straight line.
        is_estimated: the weights were fitted on this sample, and so on any break in it. They are then fitted again
            without it, all but the first.
        returns: a test's verdict on the whole sample. Without one, or where a break or the present stretch may
            have made it False, the Dickey-Fuller test on the other dates decides.
    """
    n, p = levels.shape
    raw, units = _standardise(np.column_stack([levels @ weights, levels]))
    adjusted = remove_seasons(raw if trend == "n" else raw - raw[0], seasons)
    line = np.vander(np.arange(n) / 100, 1 + (trend == "ct"), increasing=True)
    level = line[:, :0] if trend == "n" else line
    refitted = np.arange(1, p if is_estimated and p <= _MOST_REFITTED else 1)
    design = np.column_stack([level, adjusted[:, 1 + refitted], adjusted[:, 0]])
    breaks, held = _find_thinned_breaks(design, adjusted[:, 1:])

    fitted, weights = design.shape[1] - 1, weights.astype(float)
    if held.all():
        design, refitted = np.column_stack([level, adjusted[:, 0]]), refitted[:0]
    vector = fit_level(design, held)
    weights[refitted] += vector[level.shape[1] : -1] * units[0] / units[1 + refitted]
    gap = design @ vector
    z = gap / max(np.sqrt(np.mean(gap[held] ** 2)), _TINY)
    state, since = _judge_state(z, breaks)
    ordinary = held & (np.arange(n) < since) if state == "stretched" else held
    if not returns and ordinary.sum() >= FEWEST and (returns is None or not ordinary.all()):
        returns = state == "broken" or has_level(gap, ordinary, fitted)
    has_state = returns or state == "stretched"

    terms = np.column_stack([line, np.arange(n)[:, None] % seasons == np.arange(1, seasons)])
    half_lives = estimate_half_life(gap, terms, held, fitted) if returns else (None, None, None)
    loadings, margins = estimate_loadings(raw[:, 1:], gap, terms, held)
    bounds = np.array([loadings, loadings - margins, loadings + margins]) * (units[1:] / units[0])
    labels = names or [str(column) for column in range(p)]
    adjustment, low, high = (dict(zip(labels, values, strict=True)) for values in bounds.tolist())
    return Standing(
        weights,
        gap * units[0],
        z,
        float(100 * np.mean(gap[held] <= gap[-1])),
        *half_lives,
        adjustment,
        low,
        high,
        returns=bool(returns),
        state=state if has_state else None,
        since_row=since if has_state else None,
        breaks=tuple(breaks) if returns else (),
        trend=trend,
        timeline=timeline,
    )
