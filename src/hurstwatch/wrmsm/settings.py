"""The settings of an estimate."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, get_args

from hurstwatch.wrmsm.inputs import EstimationError

Method = Literal["paper", "robust"]
Transform = Literal["undecimated", "decimated"]
GridRule = Literal["coarsest", "finest"]

METHOD_VERSIONS: dict[Method, int] = {"paper": 1, "robust": 1}
"""Raise a method's number whenever its results change: stored results are keyed by it."""

METHOD_SETTINGS: dict[Method, tuple[str, ...]] = {
    "paper": ("octaves", "transform", "grid_max", "grid_size"),
    "robust": ("octaves", "draws", "seed", "level"),
}
"""The settings that each method reads."""

MAX_DRAWS = 1_000_000
MAX_GRID_SIZE = 100_000


@dataclass(frozen=True)
class Settings:
    """Which method to run, and how.

    Attributes:
        octaves: the finest and coarsest octave, j1 and j2.
        transform: every shift of the wavelet, or Mallat's pyramid.
        grid_max: the paper's M. A number, or the octave whose eigenvalues give it.
        grid_size: the paper's m, the number of values of ε.
        draws: bootstrap draws behind the p-value.
        level: the level of the test of one mode against several.
    """

    method: Method = "robust"
    octaves: tuple[int, int] = (2, 5)
    transform: Transform = "undecimated"
    grid_max: float | GridRule = "coarsest"
    grid_size: int = 10
    draws: int = 499
    seed: int = 0
    level: float = 0.05

    def __post_init__(self) -> None:
        self._require("method", self.method in get_args(Method), "'paper' or 'robust'")
        self._require("transform", self.transform in get_args(Transform), "'undecimated' or 'decimated'")
        self._require(
            "octaves",
            isinstance(self.octaves, tuple)
            and len(self.octaves) == 2
            and _is_whole(self.octaves[0], 1)
            and _is_whole(self.octaves[1], max(2, self.octaves[0]))
            and self.octaves[1] <= 20,
            "two whole numbers with 1 ≤ j1 ≤ j2 and 2 ≤ j2 ≤ 20",
        )
        self._require(
            "grid_max",
            self.grid_max in get_args(GridRule) or _is_between(self.grid_max, 0, float("inf")),
            "a positive number, 'coarsest' or 'finest'",
        )
        self._require("grid_size", _is_whole(self.grid_size, 1), "a whole number from 1")
        self._require("grid_size", self.grid_size <= MAX_GRID_SIZE, f"within the limit of {MAX_GRID_SIZE:,}")
        self._require("draws", not _is_whole(self.draws, MAX_DRAWS + 1), f"within the limit of {MAX_DRAWS:,}")
        self._require("seed", _is_whole(self.seed, 0), "a whole number from 0")
        self._require("level", _is_between(self.level, 0, 0.5), "above 0 and below 0.5, such as 0.05")
        if self.method == "robust":
            self._require("level", self.level * MAX_DRAWS >= 1, f"at least {1 / MAX_DRAWS:g}, which the draws allow")
            least = -int(-1 // (self.level + 1e-12)) - 1
            self._require(
                "draws",
                _is_whole(self.draws, least),
                f"a whole number from {least}, or the test can never reject at level {self.level}",
            )
            self._require("octaves", self.octaves[0] < self.octaves[1], "two different octaves for 'robust'")
            self._require("transform", self.transform == "undecimated", "'undecimated' for 'robust'")

    def _require(self, name: str, holds: bool, wanted: str) -> None:
        if not holds:
            raise EstimationError(f"{name} = {getattr(self, name)!r} will not do: it must be {wanted}.")


def list_unread(method: Method, given: Iterable[str]) -> list[str]:
    """Those of the given settings that only the other method reads."""
    return [name for name in given if name != "method" and name not in METHOD_SETTINGS[method]]


def _is_whole(value: object, least: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least


def _is_between(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and low < float(value) < high
