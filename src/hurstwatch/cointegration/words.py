"""The words for a kind of tie and its half-life. They import nothing, so that reading stored results stays quick."""

from typing import Literal

Kind = Literal["stationary", "slow", "wandering"]

STATIONARY_D = 0.5

KIND_WORDS: dict[Kind, str] = {
    "stationary": "stationary gap",
    "slow": "gap returns slowly",
    "wandering": "gap only wanders less than its series",
}


def show_d(d: float) -> str:
    return f"{round(d, 2) + 0:.2f}".replace("-", "−")


def show_periods(count: float) -> str:
    return f"{count:.{1 if count < 9.95 else 0}f}"


def grade(kind: Kind | None, is_firm: bool) -> str:
    if kind == "wandering":
        return "loose tie"
    return "firm" if is_firm else "close call"


def describe_kind(kind: Kind | None, d: float) -> str:
    if kind == "stationary" and d >= STATIONARY_D:
        return f"stationary gap; gradual error correction explains its d = {show_d(d)}"
    return f"{KIND_WORDS[kind]}, d = {show_d(d)}" if kind else f"d = {show_d(d)}"
