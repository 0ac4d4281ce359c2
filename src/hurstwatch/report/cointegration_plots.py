"""Plotly figures of one test of cointegration, and of its Monte Carlo study."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.colors import qualitative
from plotly.subplots import make_subplots

from hurstwatch.cointegration.check import StatedRelation
from hurstwatch.cointegration.formula import write_formula
from hurstwatch.cointegration.relation import Relation
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.cointegration.words import describe_kind

_MOST_ROWS = 12
_MOST_POINTS = 4000
_METHOD_COLOURS = {"hurstwatch": "#1f5fa8", "johansen": "#c0392b", "engle-granger": "#8a94a0"}


def _write_drawn(relation: Relation) -> str:
    if np.array_equal(relation.weights, relation.standing.weights):
        return relation.formula
    return f"{write_formula(relation.series, relation.standing.weights)}, as it held"


def _draw_standing(figure: go.Figure, relation: Relation, data: pd.DataFrame, row: int) -> None:
    """Behind a gap: its level as a dashed line, and each spell of being broken as a band."""
    standing, rows = relation.standing, np.arange(len(data))
    levels = data[list(relation.series)].to_numpy() @ standing.weights - standing.gaps
    first, last = np.polyval(np.polyfit(rows, levels, int(relation.trend == "ct")), rows[[0, -1]])
    place: dict[str, Any] = {"row": row, "col": 2, "layer": "below"}
    line = {"color": "#1f5fa8", "dash": "dash", "width": 1.2}
    figure.add_shape(type="line", x0=data.index[0], x1=data.index[-1], y0=first, y1=last, line=line, **place)
    for spell in standing.breaks:
        end = spell.noticed if spell.end == spell.start else spell.end or -1
        figure.add_vrect(data.index[spell.start], data.index[end], fillcolor="#f5d5d1", line_width=0, **place)


def _plot_relations(shown: Sequence[Relation], data: pd.DataFrame, title: str) -> go.Figure:
    """A row for each relation: its series on the left, its gap on the right. With none, all series."""
    whole, data = data, data.iloc[:: -(-len(data) // _MOST_POINTS)]
    series = tuple(data.columns)
    groups = [relation.series for relation in shown] or [series]
    titles = []
    for relation in shown:
        gap = describe_kind(relation.kind, relation.d)
        name = f"{escape(relation.name)}<br>{relation.standing.describe_state()}"
        titles += [name, f"{escape(_write_drawn(relation))}<br>{relation.grade}: {gap}"]
    figure = make_subplots(len(groups), 2 if shown else 1, subplot_titles=titles, vertical_spacing=0.25 / len(groups))

    standard, listed = (data - data.mean()) / data.std(), set()
    for row, names in enumerate(groups, 1):
        for name in names:
            line = {"color": qualitative.Dark24[series.index(name) % 24], "width": 1.2}
            style = {"name": escape(name), "legendgroup": name, "showlegend": name not in listed, "line": line}
            figure.add_scatter(x=data.index, y=standard[name], row=row, col=1, **style)
            listed.add(name)
        figure.update_yaxes(title="standardised", row=row, col=1)
    for row, relation in enumerate(shown, 1):
        values = data[list(relation.series)].to_numpy() @ relation.standing.weights
        style = {"name": escape(relation.formula), "showlegend": False, "line": {"color": "#222", "width": 1.2}}
        figure.add_scatter(x=data.index, y=values, row=row, col=2, **style)
        _draw_standing(figure, relation, whole, row)
    figure.update_annotations(font_size=13)
    return figure.update_layout(template="plotly_white", title=title, height=260 * len(groups) + 160)


def plot_cointegration(found: Cointegration, data: pd.DataFrame) -> go.Figure:
    title = f"Relations found: {found.n_relations} (p = {found.p_value:.3g})"
    if found.n_relations > _MOST_ROWS:
        title += f"; the first {_MOST_ROWS} are drawn"
    return _plot_relations(found.relations[:_MOST_ROWS], data, title)


def plot_stated(stated: StatedRelation, data: pd.DataFrame) -> go.Figure:
    verdict = "comes back" if stated.comes_back else "is not seen to come back"
    return _plot_relations([stated.relation], data, f"The stated relation {verdict} (p = {stated.p_value:.3g})")


def plot_rivals(rows: list[dict[str, Any]]) -> go.Figure:
    """From rows of the `cointegration_simulations` view: each test's false alarms, and how often it counts right."""
    measures = {
        "False alarms, with no cointegration": ("rejects", [row for row in rows if not row["true_relations"]]),
        "Right count of relations": ("right_count", [row for row in rows if row["true_relations"]]),
    }
    return plot_shares(measures)


def plot_shares(measures: dict[str, tuple[str, list[dict[str, Any]]]]) -> go.Figure:
    """Under each title, a column of a study's rows as bars: a group for each design, and a colour for each method."""
    panels = {title: panel for title, panel in measures.items() if panel[1]}
    figure = make_subplots(len(panels), subplot_titles=list(panels), vertical_spacing=0.25)
    for place, (measure, cells) in enumerate(panels.values(), 1):
        for method, colour in _METHOD_COLOURS.items():
            shares = {
                f"{c['design']}, {c['n_months']} × {c['n_series']}": c[measure] for c in cells if c["method"] == method
            }
            style = {"name": method, "legendgroup": method, "showlegend": place == 1, "marker_color": colour}
            figure.add_bar(x=list(shares), y=list(shares.values()), row=place, col=1, **style)
    figure.update_yaxes(tickformat=".0%", range=[0, 1])
    return figure.update_layout(template="plotly_white", height=420 * len(panels) + 80)
