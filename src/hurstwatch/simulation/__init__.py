"""Simulated data: the designs of the Monte Carlo study, and the demo's vintages."""
