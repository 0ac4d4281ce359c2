"""The Monte Carlo study: its designs, and one run of one design."""

import hashlib
import warnings
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np

from hurstwatch.base.arrays import Floats, one_blas_thread
from hurstwatch.base.errors import EstimationError
from hurstwatch.wrmsm import Estimate, Settings, decompose, fit, simulate_panel
from hurstwatch.wrmsm.fbm import Mixing, Noise
from hurstwatch.wrmsm.settings import METHOD_VERSIONS, check_size

_MOST_COMPONENTS = 6


@dataclass(frozen=True)
class Design:
    """One cell of the study.

    Attributes:
        weights: the modes' relative weights.
        drawn: draw each exponent from the distribution, as the paper does, and not in fixed numbers.
        delta: the position on the family's curve, if it has one.
    """

    family: str
    modes: tuple[float, ...]
    weights: tuple[float, ...]
    n: int = 709
    p: int = 14
    octaves: tuple[int, int] = (2, 5)
    noise: Noise = "gaussian"
    mixing: Mixing = "random"
    drawn: bool = False
    delta: float | None = None
    runs: int = 400

    def __post_init__(self) -> None:
        Settings(octaves=self.octaves)
        check_size(self.n, self.p, self.octaves[1])
        if not all(0 < mode < 1 for mode in self.modes) or list(self.modes) != sorted(set(self.modes)):
            raise EstimationError("The modes must be different, ascending, and strictly between 0 and 1.")
        if len(self.weights) != len(self.modes) or not all(0 < weight < np.inf for weight in self.weights):
            raise EstimationError("Give one positive weight for each mode.")
        if not self.sizes.all():
            raise EstimationError(f"With p = {self.p}, a mode gets no series. Raise p, or even out the weights.")

    @property
    def label(self) -> str:
        return f"{self.family} {self.modes}"

    @property
    def sizes(self) -> Any:
        return np.diff(np.round(self.p * np.cumsum([0, *self.weights]) / sum(self.weights))).astype(int)

    def identify(self, seed: int) -> str:
        """A key that changes with anything that changes a run's outcome."""
        return hashlib.sha256(repr((astuple(replace(self, runs=0)), seed, METHOD_VERSIONS)).encode()).hexdigest()[:16]


def _curve(family: str, targets: list[float], others: list[float], weights: tuple[float, ...]) -> list[Design]:
    """The paper's size. Cells that a figure is promised for get 400 runs; the rest only draw the curve."""
    designs = []
    for delta in sorted(targets + others):
        positions = {"close-pair": (0.25, 0.25 + delta, 0.7), "equidistant": (0.5 - delta, 0.5, 0.5 + delta)}
        modes = tuple(sorted({round(mode, 6) for mode in positions.get(family, (0.25, 0.25 + delta))}))
        runs = 400 if delta in targets else 100
        size: dict[str, Any] = {"n": 2**14, "p": 64, "octaves": (1, 5), "mixing": "orthogonal", "drawn": True}
        designs.append(Design(family, modes, weights[: len(modes)], delta=delta, runs=runs, **size))
    return designs


_NOISES: tuple[Noise, ...] = ("gaussian", "student", "volatility", "shock")

FAMILIES: dict[str, list[Design]] = {
    "fred": [
        *(Design("fred", (h,), (1,), noise=noise, runs=500) for noise in _NOISES for h in (0.2, 0.5, 0.8)),
        Design("fred", (0.4, 0.6), (1, 1), runs=500),
        Design("fred", (0.25, 0.7), (1, 1), runs=500),
        Design("fred", (0.15, 0.4, 0.61), (6, 3, 5), runs=500),
    ],
    "bimodal": _curve("bimodal", [0, 0.02, 0.05, 0.075, 0.1], [0.01, 0.035], (1, 1)),
    "unequal": _curve("unequal", [], [0.01, 0.02, 0.05, 0.075, 0.1], (1, 2)),
    "close-pair": _curve("close-pair", [0.05], [0.01, 0.025, 0.075, 0.1], (1, 1, 1)),
    "equidistant": _curve("equidistant", [0.06], [0.02, 0.04, 0.08, 0.1], (1, 1, 1)),
}


def _fit_gaussian_mixture(exponents: Floats) -> Floats:
    """The means of the mixture, with unequal variances, that BIC prefers."""
    from sklearn.mixture import GaussianMixture

    points = exponents[:, None]
    counts = range(1, max(min(_MOST_COMPONENTS, len(points) // 2), 1) + 1)
    with warnings.catch_warnings(action="ignore"), one_blas_thread():
        fits = [GaussianMixture(count, random_state=0).fit(points) for count in counts]
    return np.sort(min(fits, key=lambda mixture: float(mixture.bic(points))).means_[:, 0])


def _score(method: str, modes: Floats, truth: Floats) -> dict[str, Any]:
    true_modes = np.unique(truth)
    right = len(modes) == len(true_modes)
    error = float(np.abs(modes - true_modes).mean()) if right else None
    return {"method": method, "n_modes": len(modes), "is_right": right, "mode_error": error}


def _score_intervals(estimate: Estimate, truth: Floats) -> dict[str, Any]:
    assert estimate.inference is not None
    low, high = estimate.inference.mean_interval
    scores: dict[str, Any] = {"p_value": estimate.p_value, "covers_mean": bool(low <= truth.mean() <= high)}
    if estimate.n_modes == len(modes := np.unique(truth)):
        lows, highs = estimate.inference.mode_intervals.T
        covered = ((lows <= modes) & (modes <= highs)).tolist()
        scores |= {"covers_lowest": covered[0], "covers_highest": covered[-1]}
    return scores


def run_design(design: Design, seed: int, replicate: int) -> list[dict[str, Any]]:
    """Simulate one panel and score the three methods on it. Each replicate has a random stream of its own."""
    rng = np.random.default_rng([seed, replicate, *repr(astuple(replace(design, runs=0))).encode()])
    shares = np.array(design.weights) / sum(design.weights)
    truth = np.repeat(design.modes, rng.multinomial(design.p, shares) if design.drawn else design.sizes)
    with one_blas_thread():
        levels = simulate_panel(design.n, truth, mixing=design.mixing, noise=design.noise, seed=rng)
    names = [f"x{column + 1}" for column in range(design.p)]
    settings = Settings(octaves=design.octaves, seed=int(rng.integers(2**32)))
    spectra = decompose(levels, names, settings)
    paper = fit(levels, names, spectra, replace(settings, method="paper"))
    robust = fit(levels, names, spectra, settings)
    assert paper.selection is not None
    return [
        _score("paper", paper.modes, truth) | {"epsilon": paper.selection.chosen.epsilon},
        _score("robust", robust.modes, truth) | _score_intervals(robust, truth),
        _score("gmm", _fit_gaussian_mixture(paper.exponents), truth),
    ]
