"""An estimate that a user asks for, outside the pipeline: any number of series, with octaves that fit them.

A study's results must compare across vintages, so it keeps its octaves and calls `decompose` and `fit` itself.
"""

from collections.abc import Sequence
from dataclasses import replace

from hurstwatch.base.arrays import Floats
from hurstwatch.base.doubts import list_doubts
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.inputs import rescale
from hurstwatch.wrmsm.estimator import decompose, fit
from hurstwatch.wrmsm.result import Estimate
from hurstwatch.wrmsm.settings import Settings
from hurstwatch.wrmsm.wavelets import count_coefficients

_OCTAVES = ((2, 5), (2, 4), (1, 3), (1, 2))
"""The default, then what a shorter or wider panel allows."""


def fit_octaves(settings: Settings, n: int, p: int) -> tuple[Settings, list[str]]:
    """The coarsest octaves that n observations of p series allow, and a note if they are not the default."""

    def fits(coarsest: int) -> bool:
        return bool(max(p, 4) * 2**coarsest < n) and count_coefficients(n, coarsest, settings.transform) >= p

    octaves = next((octaves for octaves in _OCTAVES if fits(octaves[1])), _OCTAVES[-1])
    note = (
        f"Chose octaves {octaves[0]} to {octaves[1]}: {n} observations of {p} series are too few for the usual 2 to 5. "
        "The exponents then describe shorter scales, and are less sure."
    )
    return replace(settings, octaves=octaves), [note] if octaves != _OCTAVES[0] and fits(octaves[1]) else []


def estimate_levels(levels: Floats, names: Sequence[str], settings: Settings) -> tuple[Estimate, list[str]]:
    """The estimate, and the reasons to doubt it."""
    try:
        estimate = fit(levels, names, decompose(levels, names, settings, fewest=1), settings)
    except MemoryError as error:
        raise EstimationError(f"There is not enough memory for {len(names):,} series. Use fewer.") from error
    return estimate, list_doubts(rescale(levels), names)
