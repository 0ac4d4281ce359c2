"""Small helpers for sentences."""

from collections.abc import Sequence


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def join_words(words: Sequence[str]) -> str:
    """'A', 'A and B', or 'A, B and C'."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def join_some(words: Sequence[str], most: int, separator: str = ", ") -> str:
    """The first few, and how many more there are."""
    if len(words) <= most + 1:
        return separator.join(words)
    return f"{separator.join(words[:most])}{separator}and {len(words) - most} more"


def show_signed(number: float, decimals: int) -> str:
    """+0.4 or −0.4, and a zero without a sign."""
    rounded = round(number, decimals)
    return f"{rounded:+.{decimals}f}".replace("-", "−") if rounded else f"{0:.{decimals}f}"
