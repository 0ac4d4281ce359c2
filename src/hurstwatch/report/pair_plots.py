"""Plotly figures of the map of pairs, and of its Monte Carlo study."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.colors import qualitative
from plotly.subplots import make_subplots

from hurstwatch.cointegration.pair_map import Family, PairMap
from hurstwatch.cointegration.words import KIND_WORDS
from hurstwatch.report.cointegration_plots import plot_shares

_MOST_FAMILIES, _MOST_SERIES, _MOST_POINTS = 12, 16, 2000
_DASHES = {"stationary": "solid", "slow": "dash", "wandering": "dot"}


def _draw_ties(figure: go.Figure, row: int, family: Family, names: tuple[str, ...], listed: set[str]) -> None:
    """The series on a circle, with a line for each pair."""
    angles = 2 * np.pi * (np.arange(len(names)) + 0.5) / len(names)
    places = dict(zip(names, zip(-np.sin(angles), np.cos(angles), strict=True), strict=True))
    for kind, words in KIND_WORDS.items():
        ties = [pair.series for pair in family.pairs if pair.kind == kind and set(pair.series) <= places.keys()]
        if ties:
            x, y = zip(*(end for one, other in ties for end in (places[one], places[other], (None, None))), strict=True)
            line = {"color": "#555", "width": 1.3, "dash": _DASHES[kind]}
            style = {"name": words, "legendgroup": kind, "showlegend": kind not in listed, "hoverinfo": "skip"}
            figure.add_scatter(x=x, y=y, mode="lines", line=line, row=row, col=1, **style)
            listed.add(kind)
    x, y = zip(*places.values(), strict=True)
    sides = ["middle left" if across < -0.01 else "middle right" if across > 0.01 else "bottom center" for across in x]
    marker = {"color": qualitative.Dark24[: len(names)], "size": 12}
    labels = {"text": list(map(escape, names)), "textposition": sides, "hoverinfo": "text", "cliponaxis": False}
    figure.add_scatter(x=x, y=y, mode="markers+text", marker=marker, showlegend=False, row=row, col=1, **labels)
    figure.update_xaxes(visible=False, range=[-2.4, 2.4], row=row, col=1)
    figure.update_yaxes(visible=False, range=[-1.25, 1.25], row=row, col=1)


def _draw_series(figure: go.Figure, row: int, data: pd.DataFrame) -> None:
    """Each series less its own straight line, as the test sees it, and turned to move with the first."""
    first = None
    for colour, name in zip(qualitative.Dark24, data.columns, strict=False):
        rows = np.flatnonzero(data[name].notna())
        values = data[name].to_numpy()[rows] / data[name].abs().max()
        rest = pd.Series(values - np.polyval(np.polyfit(rows, values, 1), rows), rows)
        first = rest if first is None else first
        sign = -1 if (rest * first).sum() < 0 else 1
        style = {"name": "−" * (sign < 0) + escape(name), "showlegend": False, "line": {"color": colour, "width": 1}}
        figure.add_scatter(x=data.index[rows], y=sign * rest / rest.std(), row=row, col=2, **style)
    figure.update_yaxes(title="detrended, standardised", row=row, col=2)


def plot_families(found: PairMap, data: pd.DataFrame) -> go.Figure:
    """A row for each family: who is tied to whom on the left, and the series on the right in the same colours."""
    shown, titles = found.families[:_MOST_FAMILIES], []
    for number, family in enumerate(shown, 1):
        cut = f"; the {_MOST_SERIES} best connected are drawn" * (len(family.series) > _MOST_SERIES)
        titles += [f"Family {number}: {len(family.series)} series{cut}", f"Pairs: {family.count_kinds()}"]
    rows = max(len(shown), 1)
    figure = make_subplots(rows, 2, subplot_titles=titles, column_widths=[0.42, 0.58], vertical_spacing=0.25 / rows)
    listed: set[str] = set()
    for row, family in enumerate(shown, 1):
        names = family.series[:_MOST_SERIES]
        _draw_ties(figure, row, family, names, listed)
        _draw_series(figure, row, data[list(names)].iloc[:: -(-len(data) // _MOST_POINTS)])
    title = found.describe_verdict() + f" The {len(shown)} largest are drawn." * (len(shown) < len(found.families))
    figure.update_annotations(font_size=13)
    return figure.update_layout(template="plotly_white", title=title, height=300 * rows + 160)


def plot_map_rivals(rows: list[dict[str, Any]]) -> go.Figure:
    """From rows of the `pair_simulations` view."""
    tied, untied = ([row for row in rows if bool(row["true_pairs"]) == is_tied] for is_tied in (True, False))
    measures = {
        "Panels with any pair, where none is tied": ("any_pair", untied),
        "Share of the pairs reported that are false": ("false_share", tied),
        "Share of the planted pairs found": ("found_share", tied),
    }
    return plot_shares(measures)
