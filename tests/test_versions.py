"""Stored results are keyed by version numbers, so a change of results needs a new number.

When one of these fails, raise the number and add an entry for it. Never edit the entry of a released number.
"""

from datetime import date

import numpy as np
import pytest
from samples import make_table, make_walks

from hurstwatch import estimate, find_pairs, simulate_panel
from hurstwatch.cointegration.pair_map import MAP_VERSION
from hurstwatch.simulation.pair_designs import PairDesign, simulate_design
from hurstwatch.studies.panel import cut_panel
from hurstwatch.studies.study import PANEL_RULES_VERSION, PanelRules
from hurstwatch.validation.suspects import SUSPECTS_VERSION, find_suspects
from hurstwatch.wrmsm.settings import METHOD_VERSIONS

PAPER = {
    1: {
        "exponents": [0.225737, 0.315417, 0.363638, 0.39326, 0.490641, 0.742145],
        "modes": [0.225737, 0.357438, 0.490641, 0.742145],
        "decimated modes": [0.210603, 0.287076, 0.357856, 0.479914, 0.628614],
    }
}
ROBUST = {
    1: {
        "exponents": [0.218319, 0.27975, 0.368901, 0.597251, 0.708702, 0.871795],
        "mode intervals": [0.251759, 0.335678, 0.655662, 0.784428],
        "other intervals": [0.469266, 0.543599, 0.202269, 0.270985],
        "count shares": [0.685, 0.25, 0.065],
        "one mode": [0.49, 0.777275, 0.104179],
        "long": [0.30972, 0.699998, 0.025155],
    }
}
PANELS = {
    1: [("a c e g h i j k l", "1966-06", 311, 15.959222), ("a c d e f g h i j k l sum", "1979-11", 150, 0.187279)]
}
MAPS = {1: [6, 272, 3.35, -6.78459, -4.0095, -5.16161, -2.46514, -1.02246, 0.0, -1.5673, -1.06104, -0.7639]}
SUSPECTS = {
    1: [
        {"spike": [6, 9, 14, 25, 60], "decimal": [900, 900], "units": [25, 60, 900], "shock": [4, 6, 9, 14, 25, 60]},
        {
            "spike": [2, 4, 6, 9, 14, 25, 60],
            "decimal": [900, 900],
            "units": [25, 60, 900],
            "shock": [4, 6, 9, 14, 25, 60],
        },
    ]
}
"""The sizes in percent that are found, by kind: without the vintage before, and with it."""


def simulate_two_modes(n, noise):
    return simulate_panel(n, [0.3] * 3 + [0.7] * 3, noise=noise, seed=1)


def describe_paper():
    data = simulate_two_modes(500, "gaussian")
    usual, other = estimate(data, "paper"), estimate(data, "paper", transform="decimated", grid_max="finest")
    return {"exponents": usual.exponents, "modes": usual.modes, "decimated modes": other.modes}


def describe_robust():
    result = estimate(simulate_two_modes(500, "shock"), draws=99)
    one_mode = estimate(simulate_panel(300, [0.8] * 4, noise="volatility", seed=1), draws=99)
    long = estimate(simulate_two_modes(8200, "student"), draws=99)
    return {
        "exponents": result.exponents,
        "mode intervals": result.inference.mode_intervals.ravel(),
        "other intervals": [*result.inference.mean_interval, *result.inference.sd_interval],
        "count shares": list(result.inference.count_shares.values()),
        "one mode": [one_mode.p_value, one_mode.mean_exponent, one_mode.inference.noise_sd],
        "long": [*long.modes, long.inference.noise_sd],
    }


def describe_panel():
    """Each rule meets a series just within its limit, and one just beyond."""
    columns = make_walks("abcdefghijkl")
    columns["a"][-12:] = columns["b"][-13:] = np.nan
    columns["c"][:77] = columns["d"][:78] = np.nan
    columns["e"][200:202] = columns["f"][200:203] = np.nan
    columns |= {"sum": columns["g"] + columns["h"], "flat": np.ones(400), "negative": columns["i"] - 1000}
    table = make_table(columns)
    panels = [
        cut_panel(table, PanelRules(tuple(columns), **options)) for options in ({}, {"scale": "logs", "window": 150})
    ]
    return [
        (" ".join(panel.names), f"{panel.months[0]:%Y-%m}", len(panel.months), round(float(panel.values.std()), 6))
        for panel in panels
    ]


def describe_map():
    levels, _ = simulate_design(PairDesign("turbulent", 400, "d0.5", 30), 0, 0)
    levels[:90, ::3] = np.nan
    frame = find_pairs(levels).to_frame(all_pairs=True)
    rows = frame.iloc[[0, 5, 12]]
    logs = np.log(rows[["p_value", "q_value"]].to_numpy().ravel())
    return [frame.kind.count(), (frame.p_value < 1).sum(), frame.d.sum(), *logs, *rows.weight]


def describe_suspects():
    """Typos and changes of units of growing size, so that a change of a limit changes which are found."""
    rng = np.random.default_rng(0)
    names = [f"{kind} {size}" for kind in ("typo", "units", "newest") for size in (2, 4, 6, 9, 14, 25, 60, 900)]
    sound = {name: 100 * np.exp(rng.normal(0.002, 0.005, 400).cumsum()) for name in names}
    damaged = {name: levels.copy() for name, levels in sound.items()}
    for place, (name, levels) in enumerate(damaged.items()):
        kind, size = name.split()
        row = 50 + 10 * place
        levels[{"typo": row, "units": slice(row, None), "newest": -1}[kind]] *= 1 + int(size) / 100
    table = make_table(damaged, date(1975, 1, 1))
    before = make_table({name: levels[:-1] for name, levels in sound.items()}, date(1975, 1, 1))
    found = [{}, {}]
    for sizes, previous in zip(found, (None, before), strict=True):
        for suspect in find_suspects(table, previous):
            sizes.setdefault(suspect.kind, []).append(int(suspect.series.split()[1]))
    return found


@pytest.mark.parametrize(
    ("method", "describe", "known"), [("paper", describe_paper, PAPER), ("robust", describe_robust, ROBUST)]
)
def test_a_method_gives_what_its_version_gave(method, describe, known):
    """The draws are in single precision, and builds of BLAS round differently."""
    expected = known[METHOD_VERSIONS[method]]
    assert {name: list(values) for name, values in describe().items()} == {
        name: pytest.approx(values, abs=1e-5) for name, values in expected.items()
    }


def test_the_panel_rules_give_what_their_version_gave():
    assert describe_panel() == PANELS[PANEL_RULES_VERSION]


def test_the_suspects_are_those_of_their_version():
    assert describe_suspects() == SUSPECTS[SUSPECTS_VERSION]


def test_the_map_gives_what_its_version_gave():
    assert describe_map() == pytest.approx(MAPS[MAP_VERSION], abs=1e-4)
