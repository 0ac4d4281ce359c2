"""Checks of the settings that the methods share."""

from numbers import Integral, Real

from hurstwatch.base.errors import EstimationError


def is_whole(value: object, least: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least


def is_between(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and low < float(value) < high


def require(name: str, value: object, holds: bool, wanted: str) -> None:
    if not holds:
        raise EstimationError(f"{name} = {value!r} will not do: it must be {wanted}.")


def check_bootstrap(draws: int, seed: int, level: float, most_draws: int) -> None:
    """Refuse settings with which a bootstrap test cannot run, or can never reject."""
    require("draws", draws, not is_whole(draws, most_draws + 1), f"within the limit of {most_draws:,}")
    require("seed", seed, is_whole(seed, 0), "a whole number from 0")
    require("level", level, is_between(level, 0, 0.5), "above 0 and below 0.5, such as 0.05")
    require(
        "level", level, level * (most_draws + 1) >= 1, f"at least {1 / (most_draws + 1):.1g}, which the draws allow"
    )
    least = -int(-1 // (level + 1e-12)) - 1
    wanted = f"a whole number from {least}, or the test can never reject at level {level}"
    require("draws", draws, is_whole(draws, least), wanted)
