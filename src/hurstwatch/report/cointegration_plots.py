"""Plotly figures of one test of cointegration, and of its Monte Carlo study."""

from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.colors import qualitative
from plotly.subplots import make_subplots

from hurstwatch.cointegration.result import Cointegration

_MOST_ROWS = 12
_MOST_POINTS = 4000


def plot_cointegration(found: Cointegration, data: pd.DataFrame) -> go.Figure:
    """A row for each of the first relations: its series on the left, itself on the right. With none, all series."""
    data = data.iloc[:: -(-len(data) // _MOST_POINTS)]
    shown = found.relations[:_MOST_ROWS]
    groups = [relation.series for relation in shown] or [found.series]
    titles = []
    for relation in shown:
        titles += [escape(relation.name), escape(relation.formula) + ("" if relation.is_firm else " (a close call)")]
    figure = make_subplots(len(groups), 2 if shown else 1, subplot_titles=titles, vertical_spacing=0.25 / len(groups))

    standard, listed = (data - data.mean()) / data.std(), set()
    for row, names in enumerate(groups, 1):
        for name in names:
            line = {"color": qualitative.Dark24[found.series.index(name) % 24], "width": 1.2}
            style = {"name": escape(name), "legendgroup": name, "showlegend": name not in listed, "line": line}
            figure.add_scatter(x=data.index, y=standard[name], row=row, col=1, **style)
            listed.add(name)
        figure.update_yaxes(title="standardised", row=row, col=1)
    for row, relation in enumerate(shown, 1):
        values = data[list(relation.series)].to_numpy() @ relation.weights
        style = {"name": escape(relation.formula), "showlegend": False, "line": {"color": "#222", "width": 1.2}}
        figure.add_scatter(x=data.index, y=values, row=row, col=2, **style)

    title = f"Relations found: {found.n_relations} (p = {found.p_value:.3g})"
    if len(shown) < found.n_relations:
        title += f"; the first {len(shown)} are drawn"
    figure.update_annotations(font_size=13)
    return figure.update_layout(template="plotly_white", title=title, height=240 * len(groups) + 160)
