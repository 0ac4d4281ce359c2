"""The test of cointegration on the paper's 14 series: its speed, and how steady its answer is over the vintages.

Usage: python benchmarks/cointegration.py FOLDER_OF_VINTAGES
"""

import sys
import time
from collections import Counter
from functools import partial
from itertools import pairwise
from pathlib import Path

from hurstwatch.base.arrays import one_blas_thread
from hurstwatch.cointegration.classical import run_engle_granger
from hurstwatch.cointegration.relations import find_relations
from hurstwatch.cointegration.settings import Settings
from hurstwatch.datasets.fred_md import PAPER_SERIES
from hurstwatch.datasets.table import parse_vintage
from hurstwatch.studies.panel import cut_panel
from hurstwatch.studies.study import PanelRules


def time_best(function, panel, repeats):
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        function(panel.values, panel.names)
        seconds.append(time.process_time() - start)
    return min(seconds)


def main(folder):
    files = sorted(Path(folder).glob("*.csv"))
    panels = [cut_panel(parse_vintage(file.read_bytes()), PanelRules(PAPER_SERIES)) for file in files]
    with one_blas_thread():
        ours, theirs = (
            time_best(partial(find_relations, settings=Settings(seasons=12)), panels[-1], 5),
            time_best(run_engle_granger, panels[-1], 2),
        )
    print(f"{files[-1].stem}: {ours:.3f} CPU s; statsmodels' coint on every pair {theirs:.2f} s ({theirs / ours:.0f}x)")

    results = [find_relations(panel.values, panel.names, Settings(seasons=12)) for panel in panels]
    changes = sum(before.n_relations != after.n_relations for before, after in pairwise(results))
    print(f"The count changes {changes} times in {len(results)} vintages: {Counter(r.n_relations for r in results)}")
    for name in dict.fromkeys(relation.name for result in results for relation in result.relations):
        held = [
            (f.stem, r) for f, result in zip(files, results, strict=True) for r in result.relations if r.name == name
        ]
        print(f"{name}: in {len(held)} vintages from {held[0][0]}, firm in {sum(r.is_firm for _, r in held)}")
    print(results[-1].summary())


if __name__ == "__main__":
    main(sys.argv[1])
