from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import make_table, make_walks

import hurstwatch
from hurstwatch.studies.changes import split_change
from hurstwatch.studies.panel import cut_panel
from hurstwatch.studies.study import PanelRules, Study
from hurstwatch.validation.revisions import compare_tables
from hurstwatch.wrmsm import Settings

WALKS = make_walks("abcde")


@given(
    method=st.sampled_from(["paper", "robust"]),
    window=st.sampled_from([None, 300]),
    joins=st.booleans(),
    revised=st.booleans(),
    added=st.integers(-2, 3),
)
def test_the_parts_add_up_and_each_is_zero_without_its_cause(method, window, joins, revised, added):
    study = Study("s", PanelRules(tuple("abcde"), window=window), Settings(method))
    old = {name: walk[:390] for name, walk in WALKS.items() if name != "e" or not joins}
    new = {name: walk[: 390 + added].copy() for name, walk in WALKS.items()}
    new["a"][200:205] += revised
    panels = [cut_panel(make_table(columns), study.panel) for columns in (old, new)]
    split = split_change(*panels, study, {})
    options = {"draws": 19} if method == "robust" else {}
    before, after = (hurstwatch.estimate(panel.values, method, **options) for panel in panels)
    change = [after.mean_exponent - before.mean_exponent, after.exponent_sd - before.exponent_sd]
    np.testing.assert_allclose(split.panel + split.revisions + split.new_months, change, atol=1e-12)
    assert [split.panel.any(), split.revisions.any(), split.new_months.any()] == [joins, revised, added != 0]
    assert split.panel_change == ("e joined" if joins else None)


def test_a_cut_history_is_a_change_of_panel_and_a_rebasing_is_no_change():
    study, table = Study("s", PanelRules(tuple("abcde"))), make_table(WALKS)
    cut = split_change(
        cut_panel(table, study.panel), cut_panel(table, replace(study.panel, start=date(1962, 1, 1))), study, {}
    )
    assert cut.panel_change == "the first month moved from 1960-01 to 1962-01"
    assert (cut.panel.any(), cut.revisions.any(), cut.new_months.any()) == (True, False, False)
    rebased = make_table(WALKS | {"a": WALKS["a"] * 0.7})
    np.testing.assert_allclose(
        split_change(cut_panel(table, study.panel), cut_panel(rebased, study.panel), study, {}).revisions, 0, atol=1e-9
    )


def test_a_rebasing_is_told_from_a_revision():
    new = {name: walk.copy() for name, walk in WALKS.items() if name != "e"} | {"f": WALKS["e"]}
    new["a"] = (new["a"] * 0.8).round(2)
    new["b"][-3:] += 2
    new["c"] += np.random.default_rng(1).normal(0, 5, 400)
    new["d"][:50] = np.nan
    found = {revision.series: revision for revision in compare_tables(make_table(WALKS), make_table(new))}
    kinds = {"a": "rebasing", "b": "revision", "c": "revision", "d": "unchanged", "e": "lost", "f": "added"}
    assert {name: revision.kind for name, revision in found.items()} == kinds
    assert found["a"].scale_factor == pytest.approx(0.8, abs=1e-4)
    assert (found["b"].n_revised, found["b"].first_revised) == (3, date(1993, 2, 1))
    assert found["b"].largest_revision == pytest.approx(2)
    assert found["d"].n_withdrawn == 50
