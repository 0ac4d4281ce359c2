"""The settings of an estimate."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

from hurstwatch.base.errors import EstimationError
from hurstwatch.base.settings import check_bootstrap, is_between, is_whole, require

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
            and is_whole(self.octaves[0], 1)
            and is_whole(self.octaves[1], max(2, self.octaves[0]))
            and self.octaves[1] <= 20,
            "two whole numbers with 1 ≤ j1 ≤ j2 and 2 ≤ j2 ≤ 20",
        )
        self._require(
            "grid_max",
            self.grid_max in get_args(GridRule) or is_between(self.grid_max, 0, float("inf")),
            "a positive number, 'coarsest' or 'finest'",
        )
        self._require("grid_size", is_whole(self.grid_size, 1), "a whole number from 1")
        self._require("grid_size", self.grid_size <= MAX_GRID_SIZE, f"within the limit of {MAX_GRID_SIZE:,}")
        if self.method == "robust":
            check_bootstrap(self.draws, self.seed, self.level, MAX_DRAWS)
            self._require("octaves", self.octaves[0] < self.octaves[1], "two different octaves for 'robust'")
            self._require("transform", self.transform == "undecimated", "'undecimated' for 'robust'")

    def _require(self, name: str, holds: bool, wanted: str) -> None:
        require(name, getattr(self, name), holds, wanted)


def list_unread(method: Method, given: Iterable[str]) -> list[str]:
    """Those of the given settings that only the other method reads."""
    return [name for name in given if name != "method" and name not in METHOD_SETTINGS[method]]


def check_size(n: int, p: int, coarsest: int, fewest: int = 2) -> None:
    """The paper's condition, p < n / 2^j2. The wavelet's own length makes p count as at least 4."""
    if p < fewest:
        raise EstimationError(f"A Hurst distribution needs at least {fewest} series, and there are {p}.")
    width = max(p, 4)
    if width * 2**coarsest < n:
        return
    remedies = [f"at least {width * 2**coarsest + 1} observations"]
    if (most := (n - 1) // 2**coarsest) >= 4:
        remedies.insert(0, f"at most {most} series")
    if (octave := (max(n - 1, 0) // width).bit_length() - 1) >= 2:
        remedies.insert(0, f"a coarsest octave j2 of at most {octave}")
    raise EstimationError(
        f"With {p} series, {n} are too few observations for octave j2 = {coarsest}: "
        f"the method needs {'p' if p == width else width} < n / 2^j2. Use {', or '.join(remedies)}."
    )
