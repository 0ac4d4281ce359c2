from datetime import date
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from samples import make_table
from simulated import BREAK, simulate_vintages

from hurstwatch.base.months import add_months
from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.datasets.table import parse_vintage
from hurstwatch.validation.suspects import columns as column_rules
from hurstwatch.validation.suspects import find_suspects
from hurstwatch.validation.suspects.fingerprints import read_fingerprints, take_fingerprints

FIRST, N = date(1959, 1, 1), 600
NEWEST = N - 1


def simulate_economy():
    """Eight growing series with a common cycle, and FEDFUNDS with four rates and their spreads. A month to spare."""
    rng = np.random.default_rng(0)
    cycle = rng.normal(0, 0.005, N + 1)
    columns = {name: 100 * np.exp(rng.normal(0.002 + cycle, 0.005).cumsum()) for name in "abcdefgh"}
    columns["FEDFUNDS"] = (8 + rng.normal(0, 0.1, N + 1).cumsum()).round(2)
    for rate, spread in list(FRED_MD.over_base.items())[:4]:
        columns[spread] = rng.normal(0.4, 0.4, N + 1).round(2)
        columns[rate] = columns["FEDFUNDS"] + columns[spread]
    return columns


ECONOMY = simulate_economy()


@pytest.fixture(autouse=True)
def known_economy(monkeypatch):
    """The simulated series have fingerprints, as FRED-MD's do."""
    known = take_fingerprints(ECONOMY, FIRST)
    monkeypatch.setattr(column_rules, "read_fingerprints", lambda path: known)


def release(n_months, *damages):
    columns = {name: levels[:n_months].copy() for name, levels in ECONOMY.items()}
    for damage in damages:
        damage(columns)
    return make_table(columns, FIRST)


def change(name, rows, times=1, plus=0):
    def damage(columns):
        columns[name][rows] = columns[name][rows] * times + plus

    return damage


def rotate(names, start=0):
    def damage(columns):
        parts = [columns[name][start:].copy() for name in names]
        for name, part in zip(names, parts[1:] + parts[:1], strict=True):
            columns[name][start:] = part

    return damage


def shift(name, delay, start=0):
    def damage(columns):
        part = columns[name][start:]
        part[:] = np.r_[np.nan, part[:-1]] if delay > 0 else np.r_[part[1:], np.nan]

    return damage


def summarize(table, previous):
    return [
        (suspect.series, suspect.kind, table.months.index(suspect.month)) for suspect in find_suspects(table, previous)
    ]


GROSS = {
    "spike": (change("a", 200, 1.2), [("a", "spike", 200)]),
    "first month": (change("a", 0, 1.2), [("a", "spike", 0)]),
    "decimal": (change("a", 200, 0.1), [("a", "decimal", 200)]),
    "two typos": (change("a", [200, 300], 100), [("a", "decimal", 200), ("a", "decimal", 300)]),
    "zeros": (change("a", slice(200, 205), 0), [("a", "zero", 200)]),
    "code": (change("a", 200, 0, -999), [("a", "code", 200)]),
    "positive code": (change("a", 200, 0, 9999), [("a", "code", 200)]),
    "newest zero": (change("a", NEWEST, 0), [("a", "zero", NEWEST)]),
    "newest decimal": (change("a", NEWEST, 10), [("a", "decimal", NEWEST)]),
    "units": (change("a", slice(200, None), 1000), [("a", "units", 200)]),
    "stretch": (change("a", slice(200, 228), 0.5), [("a", "units", 200)]),
    "zero spread": (change("TB3SMFFM", 200, 0), [("TB3SMFFM", "zero", 200)]),
    "decimal in a spread": (change("TB3SMFFM", NEWEST, 0.1), [("TB3SMFFM", "decimal", NEWEST)]),
    "units of a spread": (change("TB3SMFFM", slice(200, None), 100), [("TB3SMFFM", "units", 200)]),
    "decimal in a rate": (change("GS1", 200, 100), [("GS1", "decimal", 200)]),
    "FEDFUNDS": (change("FEDFUNDS", 200, plus=0.3), [("FEDFUNDS", "spike", 200)]),
    "swap": (rotate("ab"), [("a", "swap", 0), ("b", "swap", 0)]),
    "rotation": (rotate("abc"), [(name, "swap", 0) for name in "abc"]),
    "late": (shift("a", 1), [("a", "shift", 1)]),
    "early": (shift("a", -1), [("a", "shift", 0)]),
}
SUBTLE = {
    "small spike": (change("a", 200, 1.04), [("a", "spike", 200)]),
    "early units": (change("a", slice(200), 1000), [("a", "units", 0)]),
    "late swap": (rotate("ab", 500), [("a", "swap", 500), ("b", "swap", 500)]),
    "late shift": (shift("a", -1, 500), [("a", "shift", 500)]),
    "replaced": (change("a", slice(N), 0, ECONOMY["a"][N - 1 :: -1]), [("a", "replaced", 0)]),
}


@pytest.mark.parametrize(("damage", "expected"), (GROSS | SUBTLE).values(), ids=GROSS | SUBTLE)
def test_damage_is_named_and_its_mend_is_not(damage, expected):
    damaged = release(N, damage)
    assert summarize(damaged, release(N - 1)) == expected
    assert summarize(damaged, release(N - 7)) == expected
    assert summarize(release(N + 1), damaged) == []


@pytest.mark.parametrize(("damage", "expected"), GROSS.values(), ids=GROSS)
def test_gross_damage_needs_no_vintage_before_and_stays_suspect_when_repeated(damage, expected):
    assert summarize(release(N, damage), None) == expected
    assert summarize(release(N + 1, damage), release(N, damage)) == expected


def test_a_reason_has_the_numbers():
    (suspect,) = find_suspects(release(N, change("a", slice(200, 228), 0.5)), release(N - 1))
    assert (suspect.month, suspect.last_month) == (date(1975, 9, 1), date(1977, 12, 1))
    assert suspect.value == ECONOMY["a"][200] / 2
    assert f"1975-09 reads {suspect.value:.6g}, where the vintage before had {2 * suspect.value:.6g}." in suspect.reason
    assert "factor of 0.5" in suspect.reason


def test_a_shock_is_worded_as_one_while_it_is_news_and_a_typo_within_it_is_not():
    shock = [change(name, slice(NEWEST, None), 0.85) for name in "abcdefg"]
    suspects = find_suspects(release(N, *shock, change("h", NEWEST, 100)), release(N - 1))
    assert [suspect.kind for suspect in suspects] == ["shock"] * 7 + ["decimal"]
    assert "probably real" in suspects[0].reason
    assert find_suspects(release(N + 1, *shock), release(N, *shock)) == []


def test_a_whole_row_in_wrong_units_is_no_shock():
    damaged = release(N, *(change(name, 200, 10) for name in "abcdefgh"))
    assert summarize(damaged, None) == [(name, "decimal", 200) for name in "abcdefgh"]


@given(st.sampled_from(sorted(ECONOMY)), st.floats(1e-3, 1e3), st.integers(0, 99))
def test_rebasings_and_benchmark_revisions_are_no_suspects(name, factor, seed):
    assert summarize(release(N, change(name, slice(None), factor)), release(N - 1)) == []
    rng = np.random.default_rng(seed)
    revised = [change(key, slice(-120, None), np.exp(rng.normal(0, 0.002, 120).cumsum())) for key in ECONOMY]
    assert summarize(release(N, *revised), release(N - 1)) == []


def test_a_known_event_is_excused_once_it_is_history():
    levels = ECONOMY["a"] * np.where(np.arange(N + 1) >= 180, 2.3, 1)  # from 1974-01
    assert summarize(make_table({"OILPRICEx": levels, "PPICMM": levels}, FIRST), None) == [("PPICMM", "units", 180)]
    assert summarize(make_table({"OILPRICEx": levels[:181]}, FIRST), None) == [("OILPRICEx", "jump", 180)]


def test_simulated_vintages_have_no_suspects(monkeypatch):
    monkeypatch.setattr(column_rules, "read_fingerprints", read_fingerprints)
    tables = {item.vintage: parse_vintage(item.content) for item in simulate_vintages(count=20, seed=3)}
    for previous, vintage in pairwise([None, *tables]):
        assert vintage == BREAK or find_suspects(tables[vintage], tables.get(previous)) == []


def test_every_series_of_the_catalogue_has_a_fingerprint():
    assert set(read_fingerprints(FRED_MD.fingerprints)) == set(FRED_MD.group_of)


NUMBERS = st.floats(allow_infinity=False) | st.sampled_from([np.nan, 0.0, 1.0, -999.0])
BLOCKS = arrays(float, st.tuples(st.just(4), st.integers(1, 90)), elements=NUMBERS)


@given(BLOCKS, BLOCKS, st.integers(-100, 100))
def test_any_numbers_are_judged_and_left_alone(now, before, offset):
    names = ["FEDFUNDS", "GS1", "T1YFFM", "a"]
    table = make_table(dict(zip(names, now, strict=True)))
    previous = make_table(dict(zip(names, before, strict=True)), add_months(table.months[0], offset))
    for suspect in find_suspects(table, previous):
        assert table.months[0] <= suspect.month <= suspect.last_month <= table.months[-1]
    assert np.array_equal(table.values, now.T, equal_nan=True)
