"""The map of pairs: its speed beside statsmodels, how it grows, and how steady it is over the vintages.

Usage: python benchmarks/pairs.py FOLDER_OF_VINTAGES [speed] [growth] [vintages]
"""

import resource
import sys
import time
import warnings
from itertools import combinations, islice, pairwise
from pathlib import Path

import numpy as np
from statsmodels.tsa.stattools import coint

from hurstwatch import find_pairs
from hurstwatch.base.arrays import one_blas_thread
from hurstwatch.datasets.table import parse_vintage
from hurstwatch.simulation.scenarios import UNTIED
from hurstwatch.studies.map_rules import MapRules

SAMPLED = 10
"""statsmodels is timed on every tenth pair."""


def read(file):
    return MapRules().cut(parse_vintage(file.read_bytes())).to_frame()


def time_best(function, data, repeats):
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        function(data)
        seconds.append(time.process_time() - start)
    return min(seconds)


def loop_over_coint(data):
    for pair in islice(combinations(data.to_numpy().T, 2), 0, None, SAMPLED):
        shared = np.isfinite(pair).all(axis=0)
        coint(pair[0][shared], pair[1][shared])


def speed(files):
    data = read(files[-1])
    ours, theirs = time_best(find_pairs, data, 5), SAMPLED * time_best(loop_over_coint, data, 1)
    print(f"{files[-1].stem}: {ours:.3f} CPU s; statsmodels' coint on every pair {theirs:.0f} s ({theirs / ours:.0f}x)")


def growth(files):
    levels = UNTIED["own-dynamics"].simulate(np.random.default_rng(0), 2500, 1000).levels  # it has a common factor
    for p in (158, 500, 1000):
        seconds = time_best(find_pairs, levels[:, :p], 1 + (p < 1000))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{p} series of 2,500 rows, {p * (p - 1) // 2:,} pairs: {seconds:.2f} CPU s, peak {peak:.0f} MB")


def vintages(files):
    maps = [{pair.series for pair in find_pairs(read(file)).pairs} for file in files]
    shares = [len(before & after) / len(before | after) for before, after in pairwise(maps)]
    counts = [len(found) for found in maps]
    print(f"{len(files)} vintages have {min(counts)} to {max(counts)} pairs, and the last {counts[-1]}.")
    print(
        f"Of the pairs in either of two neighbours, {np.mean(shares):.1%} are in both, and at least {min(shares):.0%}."
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {part.__name__: part for part in (speed, growth, vintages)}
    with one_blas_thread():
        for name in sys.argv[2:] or parts:
            parts[name](sorted(Path(sys.argv[1]).glob("*.csv")))
