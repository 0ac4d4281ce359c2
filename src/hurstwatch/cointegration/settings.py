"""The test's settings, and what it needs of its input."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from hurstwatch.base.arrays import Floats
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.inputs import check_panel
from hurstwatch.base.settings import check_bootstrap

MOST_SERIES = 250
MOST_DRAWS = 9999


@dataclass(frozen=True)
class Settings:
    """How to test.

    Attributes:
        draws: bootstrap draws behind each p-value.
        level: of each step's test.
    """

    draws: int = 499
    seed: int = 0
    level: float = 0.05

    def __post_init__(self) -> None:
        check_bootstrap(self.draws, self.seed, self.level, MOST_DRAWS)


def count_needed(p: int) -> int:
    """The fewest observations that p series can be tested on."""
    return max(40, 2 * p + 30)


def check_shape(n: int, p: int) -> None:
    if not 2 <= p <= MOST_SERIES:
        raise EstimationError(f"The test of cointegration takes 2 to {MOST_SERIES} series, and there are {p}.")
    if n < count_needed(p):
        fewer = f", or at most {(n - 30) // 2} series" if n >= count_needed(2) else ""
        raise EstimationError(
            f"Too short: with {p} series, {n} are too few observations for the test of cointegration. "
            f"Use at least {count_needed(p)}{fewer}."
        )


def check_levels(levels: Floats, names: Sequence[str]) -> None:
    """Refuse a panel that is too small, incomplete, constant or dependent, naming the series."""
    check_shape(*levels.shape)
    if doubled := [name for name, count in Counter(names).items() if count > 1]:
        raise EstimationError(f"More than one series is named {', '.join(doubled)}. Give each a name of its own.")
    check_panel(levels, names)
