"""Plotly figures of one estimate, and of the Monte Carlo study."""

from collections import defaultdict
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from hurstwatch.wrmsm import Estimate

_BLUE, _RED = "#1f5fa8", "#c0392b"
_METHOD_COLOURS = {"robust": _BLUE, "paper": _RED, "gmm": "#8a94a0"}
_CURVE_TITLES = {
    "bimodal": "{0.25, 0.25 + Δ}, equal weights",
    "unequal": "{0.25, 0.25 + Δ}, weights 1/3 and 2/3",
    "close-pair": "{0.25, 0.25 + Δ, 0.7}",
    "equidistant": "{0.5 − Δ, 0.5, 0.5 + Δ}",
}

Record = dict[str, Any]


def plot_estimate(estimate: Estimate) -> go.Figure:
    """The histogram of exponents with cluster boundaries, and the log-eigenvalues against octave."""
    figure = make_subplots(cols=2, subplot_titles=("Exponents and modes", "Wavelet eigen-spectrum"))
    figure.add_histogram(x=estimate.exponents, xbins={"size": 0.05}, marker_color=_BLUE, name="exponents")
    marker = {"symbol": "diamond", "size": 12, "color": _RED}
    figure.add_scatter(x=estimate.modes, y=np.zeros(estimate.n_modes), mode="markers", marker=marker, name="modes")
    for last in np.flatnonzero(np.diff(estimate.labels)):
        figure.add_vline(estimate.exponents[last : last + 2].mean(), line_color=_RED, row=1, col=1)
    finest, coarsest = estimate.settings.octaves
    octaves = np.arange(finest, coarsest + 1)
    for rank, values in enumerate(estimate.spectra.of(estimate.settings.transform)[octaves - 1].T, 1):
        style = {"color": _BLUE, "width": 1}
        figure.add_scatter(
            x=octaves, y=np.log2(np.where(values > 0, values, np.nan)), line=style, name=f"rank {rank}", row=1, col=2
        )
    return figure.update_layout(
        template="plotly_white",
        showlegend=False,
        xaxis_title="Hurst exponent",
        yaxis_title="count",
        xaxis2={"title": "octave j", "dtick": 1},
        yaxis2_title="log₂ eigenvalue",
    )


def label_design(row: Record) -> str:
    modes = ", ".join(f"{mode:g}" for mode in row["true_modes"])
    return f"{{{modes}}}" + ("" if row["noise"] == "gaussian" else f" {row['noise']}")


def plot_simulations(rows: list[Record]) -> go.Figure:
    """From rows of the `simulations` view: how often each method counts right, and the paper's chosen ε."""
    families = defaultdict[str, list[Record]](list)
    for row in rows:
        families[row["family"]].append(row)
    panels = [
        (
            _CURVE_TITLES.get(name) or f"n = {cells[0]['n_months']}, p = {cells[0]['n_series']}",
            cells,
            "right_count",
        )
        for name, cells in families.items()
    ]
    if "bimodal" in families:
        panels.append(("The ε that WRMSM chooses, equal weights", families["bimodal"], "epsilon"))
    panels.sort(key=lambda panel: panel[1][0]["delta"] is None)
    columns = min(len(panels), 2)
    lines = -(-len(panels) // columns)
    figure = make_subplots(lines, columns, subplot_titles=[title for title, *_ in panels], vertical_spacing=0.3 / lines)
    for index, (_, cells, measure) in enumerate(panels):
        place = {"row": index // columns + 1, "col": index % columns + 1}
        is_curve = cells[0]["delta"] is not None
        for method, colour in _METHOD_COLOURS.items():
            own = [cell for cell in cells if cell["method"] == method]
            x = [cell["delta"] if is_curve else label_design(cell) for cell in own]
            trace = (go.Scatter if is_curve else go.Bar)(x=x, y=[cell[measure] for cell in own], marker_color=colour)
            figure.add_trace(trace.update(name=method, legendgroup=method, showlegend=index == 0), **place)
        figure.update_xaxes(title="Δ" if is_curve else None, **place)
        scale = {"title": "mean ε"} if measure == "epsilon" else {"title": "right count", "tickformat": ".0%"}
        figure.update_yaxes(**scale, rangemode="tozero", **place)
    return figure.update_layout(template="plotly_white", height=330 * lines + 120, margin={"t": 50})


def join_figures(figures: list[go.Figure]) -> str:
    """One HTML page that needs no network."""
    parts = [
        figure.to_html(full_html=False, include_plotlyjs=index == 0, config={"displaylogo": False})
        for index, figure in enumerate(figures)
    ]
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>Monte Carlo study</title>{"".join(parts)}</html>'
    )
