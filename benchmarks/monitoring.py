"""The monitor's error rates on simulated pairs, and what it says of real spreads from vintage to vintage.

Usage: python benchmarks/monitoring.py breaks | intervals | FOLDER_OF_VINTAGES

The monitor judges each date by earlier ones alone, so one call gives what a look at every month would have said.
A delay counts the months of data from the break on: 1 is the month of the break itself.
"""

import sys
import time
from collections import Counter
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
from scipy.signal import fftconvolve, lfilter

from hurstwatch.base.arrays import one_blas_thread
from hurstwatch.cointegration.monitor import monitor_relation
from hurstwatch.datasets.table import parse_vintage
from hurstwatch.studies.panel import cut_panel
from hurstwatch.studies.study import PanelRules

RUNS, SEED, BURN_IN = 400, 2718, 200
WEIGHTS = np.array([1.0, -1.0])

TUNED_ON = {
    "AR(0.8)": {},
    "AR(0.9)": {"ar": [0.9]},
    "d = 0.4": {"d": 0.4},
    "t(3) shocks": {"freedom": 3},
    "3 years of triple shocks": {"spell": (36, 3)},
    "no level: d = 0.8": {"d": 0.8},
    "no level: a random walk": {"d": 1},
}
HELD_OUT = {
    "t(5) shocks, AR(0.9)": {"freedom": 5, "ar": [0.9]},
    "2 years of fourfold shocks": {"spell": (24, 4)},
    "AR(1.2, -0.35)": {"ar": [1.2, -0.35]},
    "fitted weights and trend": {"is_fitted": True},
    "180 months before": {"before": 180},
    "60 months before": {"before": 60},
}
GAPS = {name: TUNED_ON[name] for name in ("AR(0.8)", "AR(0.9)", "d = 0.4")} | dict(list(HELD_OUT.items())[2:])
STATED = [("GS10", "TB3MS"), ("BAA", "AAA"), ("CP3Mx", "TB3MS"), ("FEDFUNDS", "TB3MS"), ("HOUST", "PERMIT")]
FITTED = [
    ("BAA", "AAA"),
    *combinations(["FEDFUNDS", "CP3Mx", "TB3MS", "TB6MS", "GS1"], 2),
    *((f"HOUST{region}", f"PERMIT{region}") for region in ("NE", "S")),
    *pairwise(["UEMP5TO14", "UEMP15T26", "UEMP27OV"]),
]


def watch(rng, kind=None, *, ar=(0.8,), d=0, freedom=0, spell=None, before=600, is_fitted=False):
    """The breaks of a pair x, x + gap that last into the ten years after `before`, with rows counted from there."""
    n, start = BURN_IN + before + 120, BURN_IN + before
    shocks = rng.standard_t(freedom, (2, n)) * np.sqrt(1 - 2 / freedom) if freedom else rng.normal(size=(2, n))
    if spell:
        first = start + rng.integers(120 - spell[0])
        shocks[:, first : first + spell[0]] *= spell[1]
    if d:
        gap = fftconvolve(shocks[0], np.append(1, np.cumprod(1 + (d - 1) / np.arange(1, n))))[:n]
    else:
        gap = lfilter([1], [1, *np.negative(ar)], shocks[0])
    if kind == "shift":
        gap[start:] += 4 * gap[BURN_IN:start].std()
    elif kind == "drift":
        gap[start:] += np.arange(1, 121) / 2
    elif kind == "walk":
        gap[start:] = gap[start - 1] + shocks[0, start:].cumsum()
    levels = (shocks[1].cumsum() + np.array([gap, 0 * gap])).T[BURN_IN:]
    standing = monitor_relation(levels, WEIGHTS, "ct" if is_fitted else "c", is_estimated=is_fitted, returns=True)
    return [(b.start - before, b.noticed - before, b.end) for b in standing.breaks if (b.closed or n) > before]


def measure_breaks():
    for number, (name, design) in enumerate((TUNED_ON | HELD_OUT).items()):
        rng = np.random.default_rng([SEED, number])
        print(f"{name}: broken in {np.mean([bool(watch(rng, **design)) for _ in range(RUNS)]):.1%} of ten-year spans")
    for number, (name, design) in enumerate(GAPS.items()):
        for kind in ("shift", "drift", "walk"):
            rng = np.random.default_rng([SEED, number, *kind.encode()])
            runs = [[b for b in watch(rng, kind, **design) if b[1] >= 0] for _ in range(RUNS * 3 // 4)]
            starts, noticed = np.array([found[0][:2] if found else (np.inf, np.inf) for found in runs]).T
            lasts = np.mean([bool(found) and found[-1][2] is None for found in runs])
            print(
                f"{name}, {kind}: median delay {np.median(noticed) + 1:.0f}; dated within 12 months in "
                f"{np.mean(np.abs(starts) <= 12):.0%}; broken after ten years in {lasts:.0%}"
            )


def find_true_half_life(ar):
    response = lfilter([1], [1, *np.negative(ar)], np.eye(1, 200)[0])
    last = np.argmax(response <= 0.5) - 1
    return last + np.log(2 * response[last]) / np.log(response[last] / response[last + 1])


def measure_intervals():
    """The first series closes three quarters of what is closed of the gap, and the second a quarter."""
    for n in (60, 240, 800):
        for ar in ([0.5], [0.8], [0.9], [1.2, -0.35]):
            rng, truth = np.random.default_rng([SEED, n, round(10 * ar[0])]), find_true_half_life(ar)
            loadings, covered = (sum(ar) - 1) * np.array([0.75, -0.25]), []
            for _ in range(RUNS):
                gap = lfilter([1], [1, *np.negative(ar)], rng.normal(size=BURN_IN + n))[BURN_IN:]
                levels = rng.normal(size=(n, 1)).cumsum(axis=0) + np.outer(gap, [0.75, -0.25])
                found = monitor_relation(levels, WEIGHTS, returns=True)
                low, high = (list(bounds.values()) for bounds in (found.adjustment_low, found.adjustment_high))
                has_half_life = (found.half_life_low or np.inf) <= truth <= (found.half_life_high or np.inf)
                covered.append([has_half_life, *((low <= loadings) & (loadings <= high))])
            shares = np.mean(covered, axis=0)
            print(f"n = {n}, AR{ar}: half-life {shares[0]:.1%}, loadings {shares[1]:.1%} and {shares[2]:.1%}")


def follow_pair(tables, pair, is_fitted):
    """Each vintage's state, from that vintage alone. Rates return to a constant, and other series' logs to a line."""
    in_logs, states, seconds = pair[0].startswith(("HOUST", "UEMP")), {}, 0.0
    for vintage, table in tables.items():
        levels = cut_panel(table, PanelRules(pair, "logs" if in_logs else "levels")).values
        if levels.shape[1] == 2:
            weights = np.array([1, -np.polyfit(levels[:, 1], levels[:, 0], 1)[0]]) if is_fitted else WEIGHTS
            start = time.process_time()
            standing = monitor_relation(levels, weights, "ct" if in_logs else "c", 12, is_estimated=is_fitted)
            seconds += time.process_time() - start
            states[vintage] = standing.state
    print(*pair, "fitted" if is_fitted else "stated", dict(Counter(states.values())), f"{seconds / len(states):.4f} s")
    return states


def follow_vintages(folder):
    tables = {file.stem: parse_vintage(file.read_bytes()) for file in sorted(Path(folder).glob("*.csv"))}
    years, undone = Counter(), 0
    for pair in STATED:
        states = follow_pair(tables, pair, False)
        print("   ", *(f"{v} {new};" for (_, old), (v, new) in pairwise(states.items()) if old != new))
    for pair in FITTED:
        states = follow_pair(tables, pair, True)
        vintages = list(states)
        turns = np.flatnonzero(np.diff([state == "broken" for state in states.values()])) + 1
        print("   ", *(f"{vintages[turn]} {states[vintages[turn]]};" for turn in turns))
        years.update(vintages[turn][:4] for turn in turns)
        undone += (np.diff(turns) <= 6).sum()
    print(f"Fitted pairs: {years.total()} breaks and mends, {undone} undone within 6 vintages:", sorted(years.items()))


if __name__ == "__main__":
    with one_blas_thread():
        studies = {"breaks": measure_breaks, "intervals": measure_intervals}
        studies[sys.argv[1]]() if sys.argv[1] in studies else follow_vintages(sys.argv[1])
