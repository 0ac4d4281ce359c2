"""What the test needs of its input and settings, checked before any work is done."""

from collections import Counter
from collections.abc import Sequence
from numbers import Integral

from hurstwatch.wrmsm.inputs import EstimationError, Floats, check_panel
from hurstwatch.wrmsm.settings import Settings

MOST_SERIES = 250
MOST_DRAWS = 9999


def count_needed(p: int) -> int:
    """The fewest observations that p series can be tested on."""
    return max(40, 2 * p + 30)


def check_settings(draws: int, seed: int, level: float) -> None:
    if isinstance(draws, Integral) and draws > MOST_DRAWS:
        raise EstimationError(f"draws = {draws} will not do: it must be at most {MOST_DRAWS}.")
    Settings(draws=draws, seed=seed, level=level)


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
    check_panel(levels, names, coarsest=0)
