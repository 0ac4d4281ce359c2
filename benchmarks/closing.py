"""Do the gaps close as their half-lives promise? Prints the table of docs/monitoring.md.

Usage: python benchmarks/closing.py DATABASE, after a backfill of monthly vintages.

Each relation is taken as its vintage knew it: weights, level, gap and half-life. The vintage a year later says where
that same combination stood 12 months on. The yardstick is pairs of the same vintage picked at random, with weights and
a trend fitted by least squares.
"""

import sys
from collections import deque

import numpy as np
import pandas as pd

import hurstwatch
from hurstwatch.base.arrays import one_blas_thread
from hurstwatch.base.months import add_months
from hurstwatch.cointegration.formula import choose_series, take_terms
from hurstwatch.datasets.table import parse_vintage
from hurstwatch.storage.connection import connect_for_findings
from hurstwatch.storage.originals import read_vintage
from hurstwatch.studies.map_rules import MapRules

HORIZON, RANDOM_PAIRS, FAR = 12, 40, 1.0
"""Only gaps at least 1 standard deviation out count: of a smaller one, the share that closed is mostly noise."""


class Known:
    """A vintage's series as published, and as the map takes them."""

    def __init__(self, connection, vintage):
        table = parse_vintage(read_vintage(connection, vintage)[1])
        self.vintage, self.logged = vintage, table.logged
        self.published = pd.DataFrame(table.values, pd.DatetimeIndex(table.months), list(table.names)).to_period("M")
        self.mapped = MapRules().cut(table).to_frame().to_period("M")


def combine(formula, known):
    """The formula's value in each month, or None if the vintage lacks a series."""
    try:
        chosen = known.published[choose_series(formula, list(known.published))]
        chosen = chosen.interpolate(limit=2, limit_area="inside").dropna()
        terms, _, weights = take_terms(formula, chosen.to_numpy(), list(chosen))
    except hurstwatch.EstimationError:
        return None
    return pd.Series(terms @ weights, chosen.index)


def measure_closing(then, later, gaps, has_trend):
    """The share of the last of these gaps that had closed a year on. `then` and `later` are the combination."""
    target = gaps.index[-1] + HORIZON
    if later is None or target not in later.index:
        return np.nan
    level = (then - gaps).dropna()
    line = np.polynomial.Polynomial.fit(level.index.asi8, level, int(has_trend))
    rebasing = (later - then).dropna()[-120:-24].mean()  # which moves all of history, and is no closing
    return 1 - (later[target] - rebasing - line(target.ordinal)) / gaps.iloc[-1]


def follow_watched(connection, first, later):
    query = "FROM current_watch WHERE vintage = ? AND half_life IS NOT NULL AND abs(gap_z) >= ?"
    for row in connection.execute(query, [first.vintage, FAR]).df().itertuples():
        months = pd.period_range(end=row.last_month, periods=len(row.recent_z), freq="M")
        gaps = pd.Series(np.array(row.recent_z) * row.gap / row.gap_z, months)
        closed = measure_closing(combine(row.formula, first), combine(row.formula, later), gaps, row.trend == "ct")
        group = "broken" if row.state == "broken" else row.source
        yield {"group": group, "half_life": row.half_life, "closed": closed}


def follow_random(first, later, rng):
    then, now = first.mapped, later.mapped
    names = [name for name in then if name in now and (name in first.logged) == (name in later.logged)]
    for _ in range(RANDOM_PAIRS):
        both = then[rng.choice(names, 2, replace=False)].dropna()
        design = np.column_stack([both.iloc[:, 1], np.vander(np.arange(len(both)), 2)])
        fit = np.linalg.lstsq(design, both.iloc[:, 0])[0]
        gaps = both.iloc[:, 0] - design @ fit
        if abs(gaps.iloc[-1]) >= FAR * gaps.std():
            before, after = (own[both.columns].dropna() @ [1, -fit[0]] for own in (then, now))
            yield {"group": "random", "half_life": np.nan, "closed": measure_closing(before, after, gaps, True)}


def follow(connection):
    rng, recent = np.random.default_rng(0), deque(maxlen=HORIZON + 1)
    for (vintage,) in connection.execute("SELECT vintage FROM vintages ORDER BY 1").fetchall():
        recent.append(Known(connection, vintage))
        if add_months(recent[0].vintage, HORIZON) == vintage:
            yield from follow_watched(connection, recent[0], recent[-1])
            yield from follow_random(recent[0], recent[-1], rng)


def show(label, cases):
    promised = (1 - 0.5 ** (HORIZON / cases["half_life"])).median()
    nearer = ((1 - cases["closed"]).abs() < 1).mean()
    shares = ["" if np.isnan(share) else f"{share:.0%}" for share in (promised, cases["closed"].median(), nearer)]
    print(f"| {label} | {len(cases):,} | {' | '.join(shares)} |")


if __name__ == "__main__":
    with connect_for_findings(sys.argv[1]) as connection, one_blas_thread():
        found = pd.DataFrame(follow(connection)).dropna(subset="closed")
    print("| gaps | cases | promised to close | closed | nearer to the level |")
    for group, cases in found.groupby("group"):
        show(group, cases)
    intact = found[~found["group"].isin(["broken", "random"])]
    for band, cases in intact.groupby(pd.cut(intact["half_life"], [0, 3, 12, np.inf])):
        show(f"not broken, half-life {band}", cases)
