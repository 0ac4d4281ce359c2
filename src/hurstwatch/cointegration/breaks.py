"""When a relation broke and when it mended: a sequential monitor, replayed over the sample.

Each date is judged against the dates before it alone, so more rows of the same gap never take back a break.
Everything here works on a design of date × column: the regressors of the gap's level, and the gap last.

Constants marked as tuned were set on the designs in `TUNED_ON` of benchmarks/monitoring.py. The rest are conventions.
"""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats, Ints
from hurstwatch.cointegration.adjustment import Mask, approximate_bias, has_level
from hurstwatch.cointegration.volatility import Volatility, average_last

FEWEST, GUARD = 30, 24
"""The calibration period has at least 30 dates. It ends 24 before the date that is judged, or a fifth of the way."""

BAR, RUN, RUN_SHARE = 3.15, 3, 0.75
"""An alarm: the gap is 3.15 standard deviations out, and was three quarters as far on the two dates before. Tuned."""

RETURNING, FAR = 0.8, 1.4
"""But not if it has fallen to 0.8 of its peak on those dates, as after one shock, and is within 1.4 bars. Tuned."""

WINDOW, WINDOW_BAR = 24, 4.0
"""Or the mean of the last 24 dates is 4 of its own standard deviations out. Tuned."""

BIASES = 2
"""The first autocorrelation is raised by twice its bias. Tuned on 60 and 120 dates."""

LOOK_BACK, DRIFT_ODDS = 72, 20
"""A break is dated at most 72 dates before its alarm. The prior takes a shift for 20 dates of drift. Tuned."""

MEND, MEND_BAR = 12, 1.25
"""A relation has mended when the root mean square of 12 dates is under 1.25 standard deviations."""

CHANCE = 15
"""A mended break stays out of the calibration if its squared z-scores sum to more long-run variances than this."""

SETTLE, SETTLE_STEP, OUTLAST = 240, 60, 2
"""A break is over once the gap has had a new level for 240 dates, or when it has lasted twice the time before it."""

_USUAL_PERSISTENCE = 0.9
"""For the weights alone, which must be known before the gap's own."""

_RIDGE = 1e-6


@dataclass(frozen=True)
class Break:
    """One spell in which a relation was broken, in rows from 0.

    Attributes:
        start: the estimated break date.
        noticed: the first row at which a sample could show it.
        end: from which the gap was back at its level. It is `start` if that level was given up, and None if it lasts.
        closed: the first row at which a sample could show that end.
    """

    start: int
    noticed: int
    end: int | None = None
    closed: int | None = None


def fit_level(design: Floats, held: Mask) -> Floats:
    """The vector that takes a row of the design to its distance from the level: least squares on these dates."""
    return np.append(-np.linalg.lstsq(design[held, :-1], design[held, -1])[0], 1)


def _had_level(design: Floats, held: Mask) -> bool:
    return has_level(design @ fit_level(design, held), held, design.shape[1] - 1)


def _sum_products(design: Floats, weights: Floats, ends: Ints) -> Floats:
    """For each of `ends`, the weighted Gram matrix of the rows up to it."""
    return np.cumsum(design[:, :, None] * (design * weights[:, None])[:, None, :], axis=0)[ends]


def _apply(matrices: Floats, vectors: Floats) -> Floats:
    """Each date's quadratic form."""
    return np.asarray(np.vecdot(np.matvec(matrices, vectors), vectors))


class _Calibration:
    """For every date at once, what the earlier dates that held say of the gap: recursive weighted least squares.

    Attributes:
        vectors: take a row of the design to its distance from the level.
        variance: of the gap, for a volatility of 1.
        long_run: the long-run variance as a multiple of that: (1 + ρ) / (1 − ρ), where ρ is `persistence`.
    """

    def __init__(self, design: Floats, volatility: Volatility, held: Mask) -> None:
        self.design, self.volatility = design, volatility
        dates, k = np.arange(len(design)), design.shape[1] - 1
        ends = dates - np.minimum(dates // 5, GUARD)
        self.count = np.cumsum(held)[ends].clip(k + 1)
        scale = volatility.accumulate(_USUAL_PERSISTENCE)
        gram = _sum_products(design, held / scale, ends)
        self.inverse = np.asarray(np.linalg.inv(gram[:, :k, :k] + _RIDGE * np.eye(k)), float)
        self.vectors = np.column_stack([-np.matvec(self.inverse, gram[:, :k, k]), np.ones(len(dates))])
        self.variance = _apply(gram, self.vectors).clip(_RIDGE) / (self.count - k)

        # Two measures of persistence, of which the larger counts: the means see long memory, the steps short samples.
        self.means = average_last(design, WINDOW)
        self.is_whole = (average_last(held.astype(float), WINDOW) == 1) & (dates >= WINDOW - 1)
        self.windows = np.cumsum(self.is_whole)[ends].clip(1)
        means = _sum_products(self.means, self.is_whole / average_last(scale, WINDOW), ends)
        share = np.clip(_apply(means, self.vectors) / self.windows / self.variance, 1 / WINDOW, 0.95)
        steps = _sum_products(np.diff(design, axis=0, prepend=design[:1]), (held & np.roll(held, 1)) / scale, ends)
        rho = 1 - _apply(steps, self.vectors) / self.count / self.variance / 2
        rho = np.clip(rho + BIASES * approximate_bias(rho, k, self.count), 0, 0.99)
        self.long_run = np.maximum(WINDOW * share / (1 - share), (1 + rho) / (1 - rho))
        self.persistence = (self.long_run - 1) / (self.long_run + 1)

    def list_alarms(self) -> Mask:
        """The dates at which the gap is too far out for its time, and for how little is known of its level."""
        dates = np.arange(len(self.design))
        now = self.volatility.accumulate(self.persistence)
        doubt = self.long_run * _apply(self.inverse, self.design[:, :-1]).clip(0)
        freedom = 2 * self.count / (self.long_run + 1 / self.long_run)

        run = np.array([np.vecdot(self.design[(dates - lag).clip(0)], self.vectors) for lag in range(RUN)])
        run *= np.sign(run[0]) / _widen(BAR, freedom) / np.sqrt(self.variance * (now + doubt))
        is_returning = run[0] < np.minimum(RETURNING * run.max(axis=0), FAR)
        is_far = (run[0] > 1) & (run.min(axis=0) > RUN_SHARE) & ~is_returning

        spread = np.sqrt(self.variance * (now * self.long_run / (WINDOW + self.long_run) + doubt))
        bar = _widen(WINDOW_BAR, np.minimum(freedom, 1.5 * self.windows / WINDOW))
        stays_away = self.is_whole & (np.abs(np.vecdot(self.means, self.vectors)) > bar * spread)
        return np.asarray((is_far | stays_away) & (self.count >= FEWEST))

    def standardise(self, date: int) -> Floats:
        """The gap at every date, from the level known at this one, in its standard deviations or wider ones."""
        doubt = self.long_run[date] * _apply(self.inverse[date], self.design[:, :-1]).clip(0)
        era = np.maximum(self.volatility.era, self.volatility.era[date])
        spread = np.sqrt(self.variance[date] * (era + doubt))
        return np.asarray(self.design @ self.vectors[date] / spread)


def _widen(bar: float, freedom: Floats) -> Floats:
    """From a normal quantile to Student's, by the first term of the Cornish-Fisher expansion."""
    return bar * (1 + (bar**2 + 1) / (4 * freedom))


def date_break(z: Floats, persistence: float) -> int:
    """Where in these z-scores a shift or a drift began: the posterior median over both, under AR(1) errors."""
    ages = np.arange(len(z)) - np.arange(len(z) - 1)[:, None]
    shapes = np.array([ages > 0, ages.clip(0)])
    shapes, shocks = (values[..., 1:] - persistence * values[..., :-1] for values in (shapes, z))
    norms = np.linalg.norm(shapes, axis=2)
    t_values = (shapes @ shocks) / norms / np.sqrt(1 - persistence**2)
    squares = (t_values * np.sign(z[-1])).clip(0) ** 2
    posterior = np.cumsum([1, DRIFT_ODDS] @ (np.exp((squares - squares.max()) / 2) / norms))
    return 1 + int(np.searchsorted(posterior, posterior[-1] / 2))


def _find_next(calibration: _Calibration, held: Mask, first: int) -> Break | None:
    """The first run of alarms, from the date `first`, before which the gap had a level."""
    dates = np.arange(len(held))
    earliest = max(first - 1, int(np.searchsorted(np.cumsum(held), FEWEST)))
    alarms = calibration.list_alarms() & (dates > earliest)
    for alarm in map(int, np.flatnonzero(alarms[1:] & ~alarms[:-1]) + 1):
        begin = max(earliest, alarm - LOOK_BACK)
        start = begin + date_break(calibration.standardise(alarm)[begin : alarm + 1], calibration.persistence[alarm])
        if _had_level(calibration.design, held & (dates < start)):
            return Break(start, alarm)
    return None


def _find_new_start(design: Floats, found: Break, before: Mask, last: int) -> int | None:
    """The date, up to `last`, at which the old level is given up."""
    dates, outlasted = np.arange(len(design)), max(found.start + OUTLAST * int(before.sum()), found.noticed + MEND)
    for date in range(found.start + SETTLE, min(outlasted, last + 1), SETTLE_STEP):
        if _had_level(design, (dates >= found.start) & (dates <= date)):
            return date
    return outlasted if outlasted <= last else None


def _follow(calibration: _Calibration, held: Mask, found: Break) -> tuple[Break, Mask]:
    """The break with its end, and the dates that count as having held after it."""
    dates, start, noticed = np.arange(len(held)), found.start, found.noticed
    before = held & (dates < start)
    squares = calibration.standardise(noticed) ** 2
    back = np.flatnonzero((average_last(squares, MEND) < MEND_BAR**2) & (dates >= noticed + MEND))
    if closed := _find_new_start(calibration.design, found, before, back[0] if len(back) else dates[-1]):
        return Break(start, noticed, start, closed), dates >= start
    if not len(back):
        return found, before
    end = int(back[0]) - MEND + 1
    could_be_chance = squares[start:end].sum() <= CHANCE * calibration.long_run[noticed]
    return Break(start, noticed, end, int(back[0])), held if could_be_chance else before | (dates >= end)


def find_breaks(design: Floats, volatility: Volatility) -> tuple[list[Break], Mask]:
    """Every break in turn, and the dates on which today's relation held."""
    breaks, held, first = [], np.ones(len(design), bool), 0
    while found := _find_next(calibration := _Calibration(design, volatility, held), held, first):
        found, held = _follow(calibration, held, found)
        breaks.append(found)
        if found.closed is None:
            break
        first = found.closed + 1
    return breaks, held
