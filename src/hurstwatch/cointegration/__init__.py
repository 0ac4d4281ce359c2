"""Cointegration, unit roots and the classical cross-checks: arrays in, frozen results out."""
