import json
from datetime import date

import great_expectations as gx
import numpy as np
import pytest
from samples import edit_line, get_vintages, make_table, make_walks

from hurstwatch.datasets.table import parse_vintage
from hurstwatch.tables.frequency import MONTHLY
from hurstwatch.validation import builtin_suite
from hurstwatch.validation.checks import BrokenCheckError, check_revisions, check_vintage
from hurstwatch.validation.library import name_results, validate_frame
from hurstwatch.validation.profile import profile_revisions, profile_vintage, to_frame
from hurstwatch.validation.revisions import compare_tables

VINTAGE, BEFORE = date(2021, 1, 1), date(2020, 12, 1)
CLEAN = get_vintages()["2021-01"]
LINES = CLEAN.split(b"\r\n")


def list_failures(table):
    return {check.name: check.severity for check in check_vintage(table, VINTAGE, False) if not check.passed}


def list_kinds(old, new):
    return {revision.series: revision.kind for revision in compare_tables(make_table(old), make_table(new))}


@pytest.mark.parametrize(
    ("content", "failures"),
    [
        (CLEAN, {}),
        (edit_line(CLEAN, 9, lambda line: ""), {"calendar": "error"}),
        (edit_line(CLEAN, 9, lambda line: f"{line}\r\n{line}"), {"duplicate_months": "error"}),
        (edit_line(CLEAN, 0, lambda line: line.replace("GS5", "gs10")), {"duplicate_series": "error"}),
        (edit_line(CLEAN, 9, lambda line: line + "x"), {"types": "error"}),
        (edit_line(CLEAN, 1, lambda line: line + ".5"), {"codes": "error"}),
        (edit_line(CLEAN, 1, lambda line: ""), {"codes_present": "warning"}),
        (b"\n".join(LINES[:-5]), {"last_month": "error"}),
        (get_vintages()["2021-02"], {"last_month": "error"}),
        (b"\n".join(LINES[:2] + LINES[-21:]), {"coverage": "error", "short_series": "warning"}),
    ],
    ids=lambda value: "+".join(value) if isinstance(value, dict) else "",
)
def test_each_fault_fails_its_own_check(content, failures):
    assert list_failures(parse_vintage(content)) == failures


def test_differenced_data_is_a_warning_and_flat_data_is_not():
    changes = {name: np.diff(walk) for name, walk in make_walks("abc", n=733).items()}
    assert list_failures(make_table(changes)) == {"levels": "warning"}
    assert list_failures(make_table({"a": np.ones(732), "b": np.zeros(732)})) == {}


def test_the_comparison_with_the_vintage_before_only_warns():
    old = make_walks("abcd")
    new = {"a": old["a"] * 2, "b": np.where(np.arange(400) < 100, np.nan, old["b"]), "c": old["c"]}
    checks = check_revisions(compare_tables(make_table(old), make_table(new)), BEFORE, MONTHLY)
    assert {(check.severity, check.passed) for check in checks} == {("warning", False)}
    assert {check.name: check.detail[-2] for check in checks} == {
        "series_lost": "d",
        "history_cut": "b",
        "rebasing": "a",
    }
    assert all(
        check.passed for check in check_revisions(compare_tables(make_table(old), make_table(old)), BEFORE, MONTHLY)
    )


def test_the_exported_suite_judges_measured_quantities():
    old = make_walks("abc", n=732)
    table = make_table(old | {"a": old["a"] * 1.25, "b": np.where(np.arange(732) < 30, np.nan, old["b"])})
    profile = profile_vintage(table, VINTAGE) | profile_revisions(compare_tables(make_table(old), table), MONTHLY)
    exported = gx.ExpectationSuite(**json.loads(json.dumps(builtin_suite.SUITE.to_json_dict())))
    results = name_results(validate_frame(to_frame(profile), exported))
    observed = {name: result.result["observed_value"] for name, result in results.items()}
    assert len(observed) == 13
    assert [observed[name] for name in ("coverage", "short_series", "history_cut")] == [3, 702, 30]
    assert observed["rebasing"] == pytest.approx(0.25)
    assert 0.95 < observed["levels"] < 1


def test_a_broken_check_is_not_blamed_on_the_data(monkeypatch):
    broken = gx.expectations.ExpectColumnMaxToBeBetween(column="absent", max_value=1, meta={"check": "mine"})
    monkeypatch.setattr(builtin_suite, "REVISIONS_PART", gx.ExpectationSuite("broken", [broken]))
    with pytest.raises(BrokenCheckError, match="'mine' could not run"):
        check_revisions([], BEFORE, MONTHLY)


def test_columns_out_of_place_are_no_rebasing():
    old = {name: walk * 10**power for power, (name, walk) in enumerate(make_walks("abcd").items())}
    new = {"a": old["b"], "b": old["c"], "c": old["a"], "d": old["d"] * 10}
    assert list_kinds(old, new) == {"a": "revision", "b": "revision", "c": "revision", "d": "rebasing"}


def test_new_units_for_most_of_a_history_are_no_rebasing():
    old = make_walks("ab")
    new = old | {"a": old["a"] * np.where(np.arange(400) < 24, 1, 1000)}
    assert list_kinds(old, new) == {"a": "revision", "b": "unchanged"}
