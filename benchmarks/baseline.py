"""What a researcher would script: one process, no validation, no bootstrap, no storage.

Usage: python benchmarks/baseline.py FOLDER
"""

import sys
import warnings
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pywt
from sklearn.cluster import KMeans
from statsmodels.tsa.stattools import adfuller, coint, kpss

from hurstwatch.datasets.fred_md import FRED_MD, PAPER_SERIES


def compute_spectra(levels: np.ndarray) -> np.ndarray:
    """Log eigenvalues at octaves 2 to 5, from PyWavelets' undecimated transform less its borders."""
    n = len(levels)
    padded = np.pad(levels / np.diff(levels, axis=0).std(axis=0), ((0, -n % 32), (0, 0)))
    details = [detail for _, detail in reversed(pywt.swt(padded, "db2", level=5, axis=0))]
    inner = [details[j - 1][2**j - 1 : n - 2 * (2**j - 1)] for j in range(2, 6)]
    return np.log2([np.linalg.eigvalsh(rows.T @ rows / len(rows)) for rows in inner])


def find_modes(levels: np.ndarray) -> list[float]:
    logs, octaves = compute_spectra(levels), np.arange(2, 6)
    exponents = (np.polyfit(octaves, logs, 1, w=2.0 ** (-octaves / 2))[0] - 1) / 2
    candidates = []
    for epsilon in np.arange(1, 11) * (logs[-1, -1] - logs[-1, 0]) / 80:
        joined = np.abs(exponents[:, None] - exponents) < epsilon
        values, vectors = np.linalg.eigh(np.diag(joined.sum(axis=1)) - joined)
        count = int(np.diff(values).round(9).argmax()) + 1
        labels = KMeans(count, random_state=0).fit_predict(vectors[:, :count])
        clusters = [exponents[labels == label] for label in set(labels)]
        candidates.append((sum(c.std() for c in clusters), sorted(float(c.mean()) for c in clusters)))
    return min(candidates)[1]


def count_cointegrated_pairs(levels: np.ndarray) -> int:
    """The paper's own check: Engle-Granger on every pair, 91 of them for 14 series."""
    with warnings.catch_warnings(action="ignore"):
        return sum(tuple(coint(first, second))[1] < 0.05 for first, second in combinations(levels.T, 2))


def main(folder: Path) -> None:
    for path in sorted(folder.glob("*.csv")):
        frame = pd.read_csv(path, skiprows=[1], index_col=0, skipinitialspace=True).rename(columns=FRED_MD.renames)
        with warnings.catch_warnings(action="ignore"):
            for _, column in frame.items():
                if len(values := column.dropna().to_numpy()) >= 24:
                    adfuller(values)
                    kpss(values)
        panel = frame[[name for name in PAPER_SERIES if name in frame and frame[name].count() > 400]]
        levels = panel.interpolate(limit_area="inside").dropna().to_numpy()
        print(path.stem, np.round(find_modes(levels), 3), count_cointegrated_pairs(levels))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
