"""A gap's recent path as the coordinates of a small SVG, which needs no script."""

from collections.abc import Sequence
from dataclasses import dataclass

_WIDTH, _HEIGHT, _BAND = 240, 48, 2.0


@dataclass(frozen=True)
class Sparkline:
    """On a canvas of 240 × 48. `band` is the half-height of ±2 standard deviations around the middle."""

    points: list[tuple[float, float]]
    band: float


def draw_sparkline(z: Sequence[float]) -> Sparkline:
    unit = (_HEIGHT / 2 - 3) / max(1.5 * _BAND, *map(abs, z))
    step = (_WIDTH - 4) / (len(z) - 1)
    points = [(round(place * step, 1), round(_HEIGHT / 2 - value * unit, 1)) for place, value in enumerate(z)]
    return Sparkline(points, round(_BAND * unit, 1))
