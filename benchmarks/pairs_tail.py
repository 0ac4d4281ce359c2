"""The map of pairs on the designs of `hurstwatch simulate`, without the slow rival, and the far tail of its p-values.

Usage: python benchmarks/pairs_tail.py RUNS SEED FRED_MD_FILE FRED_QD_FILE

`any` is the share of panels with any pair. The columns after it are how many untied pairs have a p-value under each
level, over how many that level allows: at most 1, if the fitted tail holds.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from hurstwatch.cointegration.mapping import MapSettings, map_pairs
from hurstwatch.datasets.table import parse_vintage
from hurstwatch.simulation.pair_designs import FAMILIES, FDR, simulate_design

LEVELS = (1e-2, 1e-3, 1e-4, 1e-5)


def measure(design, seed, real):
    reported, true, p_values = [], 0, []
    for replicate in range(design.runs):
        levels, tied = simulate_design(design, seed, replicate, real)
        found = map_pairs(levels, [f"{column:04}" for column in range(design.p)], MapSettings(FDR))
        reported.append(found.n_pairs)
        true += len(tied & {(int(pair.series_1), int(pair.series_2)) for pair in found.pairs})
        p_values += found.tested["p_value"].tolist()
    if design.error:
        return f"false {1 - true / max(sum(reported), 1):.1%}  found {true / design.runs / design.true_pairs:.1%}"
    tail = (f"{level:g}: {np.mean(np.array(p_values) <= level) / level:.2f}" for level in LEVELS)
    return f"any {np.mean(np.array(reported) > 0):.1%}  {'  '.join(tail)}"


def main(runs, seed, *files):
    monthly, quarterly = (parse_vintage(Path(file).read_bytes()) for file in files)
    for standard in (design for family in FAMILIES.values() for design in family):
        design = replace(standard, runs=int(runs))
        for table in ([monthly, quarterly][: 1 + (design.n < 260)]) if design.is_real else [None]:
            real = table and design.cut_real_series(table)
            title = f"{design.title} {table.dataset.title if table else ''}"
            print(f"{title:30} n = {design.n}  {measure(design, int(seed), real)}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
