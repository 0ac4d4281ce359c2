"""The mathematics: arrays in, frozen results out, no I/O."""

from hurstwatch.wrmsm.estimator import compute_exponents, decompose, fit
from hurstwatch.wrmsm.fbm import simulate_fbm, simulate_panel
from hurstwatch.wrmsm.inputs import EstimationError, Floats
from hurstwatch.wrmsm.result import Estimate
from hurstwatch.wrmsm.settings import Settings
from hurstwatch.wrmsm.wavelets import Spectra

__all__ = [
    "Estimate",
    "EstimationError",
    "Floats",
    "Settings",
    "Spectra",
    "compute_exponents",
    "decompose",
    "fit",
    "simulate_fbm",
    "simulate_panel",
]
