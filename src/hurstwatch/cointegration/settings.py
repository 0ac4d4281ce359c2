"""The test's settings, and what it needs of its input."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hurstwatch.base.arrays import Floats
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.inputs import check_series
from hurstwatch.base.settings import check_bootstrap, is_whole, require

MOST_SERIES = 250
MOST_DRAWS = 9999

FIRM_SHARE = 0.2
"""A firm relation passes at this share of the level: at 1%, when the level is 5%."""

TREND_WORDS = {"n": "zero", "c": "a constant", "ct": "a linear trend"}
_TREND_NAMES = {"none": "n", "constant": "c", "trend": "ct"}
_MOST_SEASONS = 53


@dataclass(frozen=True)
class Settings:
    """How to test.

    Attributes:
        draws: bootstrap draws behind each p-value.
        level: of each step's test.
        trend: what a gap may return to: "n" or "none", "c" or "constant", "ct" or "trend". With "auto" the data decide.
        seasons: the number a year, 1 for none. None leaves it to the data's frequency.
    """

    draws: int = 499
    seed: int = 0
    level: float = 0.05
    trend: str = "auto"
    seasons: int | None = None

    def __post_init__(self) -> None:
        check_bootstrap(self.draws, self.seed, self.level, MOST_DRAWS)
        trend = _TREND_NAMES.get(str(self.trend), str(self.trend))
        wanted = "'auto', 'n' or 'none', 'c' or 'constant', 'ct' or 'trend'"
        require("trend", self.trend, trend in ("auto", *TREND_WORDS), wanted)
        object.__setattr__(self, "trend", trend)
        is_valid = self.seasons is None or (is_whole(self.seasons, 1) and self.seasons <= _MOST_SEASONS)
        require(
            "seasons", self.seasons, is_valid, f"the number a year, such as 4 or 12, from 1 (none) to {_MOST_SEASONS}"
        )

    @property
    def firm_level(self) -> float:
        return round(self.level * FIRM_SHARE, 12)

    def with_seasons(self, seasons: int | None) -> "Settings":
        """With the seasons of the data's frequency, unless some were set."""
        return replace(self, seasons=self.seasons or seasons)


def describe_terms(trend: str, is_chosen: bool, seasons: int) -> str:
    how = "chosen by the data" if is_chosen else "as set"
    return (
        f"Trend: {trend} (a gap returns to {TREND_WORDS[trend]}), {how}. Seasons: {seasons if seasons > 1 else 'none'}."
    )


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


def check_names(names: Sequence[str]) -> None:
    if doubled := [name for name, count in Counter(names).items() if count > 1]:
        raise EstimationError(f"More than one series is named {', '.join(doubled)}. Give each a name of its own.")


def check_levels(levels: Floats, names: Sequence[str]) -> None:
    """Refuse a panel that is too small, incomplete or constant, naming the series."""
    check_shape(*levels.shape)
    check_names(names)
    check_series(levels, names)
