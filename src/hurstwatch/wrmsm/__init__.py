"""WRMSM as published, and its robust variant: arrays in, frozen results out."""

from hurstwatch.wrmsm.estimator import compute_exponents, decompose, fit
from hurstwatch.wrmsm.fbm import simulate_fbm, simulate_panel
from hurstwatch.wrmsm.result import Estimate
from hurstwatch.wrmsm.settings import Settings
from hurstwatch.wrmsm.wavelets import Spectra

__all__ = [
    "Estimate",
    "Settings",
    "Spectra",
    "compute_exponents",
    "decompose",
    "fit",
    "simulate_fbm",
    "simulate_panel",
]
