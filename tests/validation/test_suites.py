import json

import great_expectations as gx
import numpy as np
import pytest
from great_expectations.expectations.row_conditions import Column
from samples import make_table

from hurstwatch.validation.suite_files import EXAMPLE, read_suite
from hurstwatch.validation.suites import SuiteError
from hurstwatch.validation.user_checks import check_suite

UNRATE = np.r_[np.full(14, 5.0), 45, np.full(14, 5.0), np.nan]
TABLE = make_table({"UNRATE": UNRATE, "BAA": UNRATE + 1, "AAA": UNRATE, "WPSID61": UNRATE, "GS1": UNRATE * np.nan})


def expect(kind="column_values_to_be_between", severity="warning", **kwargs):
    return {"type": f"expect_{kind}", "kwargs": kwargs, "severity": severity}


def suite_of(*expectations, **more):
    return {"name": "mine", "expectations": list(expectations), **more}


@pytest.fixture
def read(tmp_path):
    def read(document, **layout):
        (tmp_path / "s.json").write_text(document if isinstance(document, str) else json.dumps(document, **layout))
        return read_suite(tmp_path / "s.json")[1]

    return read


def test_a_detail_names_the_month_and_the_value(read):
    bounds, order = check_suite(TABLE, read(EXAMPLE))
    assert (bounds.name, bounds.severity, bounds.passed) == ("plausible/UNRATE.values_to_be_between", "error", False)
    assert bounds.detail.endswith("(min_value 0, max_value 30). Not so for 1 month: 1961-03 (45).")
    assert (order.severity, order.passed) == ("warning", True)
    (largest,) = check_suite(TABLE, read(suite_of(expect("column_max_to_be_between", column="UNRATE", max_value=9))))
    assert largest.detail.endswith("Observed: 45, in 1961-03.")


def test_severity_is_the_librarys_and_names_do_not_collide(read):
    unsaid = {"type": "expect_column_values_to_be_between", "kwargs": {"column": "UNRATE", "max_value": 9}}
    checks = check_suite(TABLE, read(suite_of(unsaid, *(unsaid | {"severity": s} for s in ("info", "WARNING")))))
    assert [check.severity for check in checks] == ["error", "warning", "warning"]
    assert len({check.name for check in checks}) == 3


def test_a_suite_that_the_library_wrote_runs_with_conditions_parameters_and_old_names(read):
    between = gx.expectations.ExpectColumnValuesToBeBetween
    suite = gx.ExpectationSuite(
        "theirs",
        [
            between(column="ppiitm", max_value={"$PARAMETER": "top"}, result_format="BOOLEAN_ONLY"),
            between(column="UNRATE", max_value=9, row_condition=Column("month") >= "1961-04-01"),
            between(column="UNRATE", max_value=9, row_condition=Column("baa") > 40),
            between(column="month", min_value="1960-01-01"),
        ],
        suite_parameters={"top": 9},
    )
    checks = check_suite(TABLE, read(suite.to_json_dict()))
    assert [check.passed for check in checks] == [False, True, False, True]
    assert checks[0].detail.startswith("WPSID61: ")
    assert "1961-03 (45)" in checks[0].detail


def test_an_absent_series_is_never_an_error_unless_the_suite_asks_for_it(read):
    named = [
        expect("column_max_to_be_between", "critical", column=name, max_value=1) for name in ("NAPM", "GS1", "UNRAET")
    ]
    gone, empty, misspelt, asked = check_suite(TABLE, read(suite_of(*named, expect("column_to_exist", column="NAPM"))))
    assert (gone.passed, gone.detail) == (True, "Not checked: this vintage has no NAPM.")
    assert empty.passed
    assert (misspelt.severity, misspelt.passed) == ("warning", False)
    assert misspelt.detail.endswith("Did you mean UNRATE?")
    assert not asked.passed


def test_an_expectation_that_cannot_run_is_not_blamed_on_the_data(read):
    condition = {"row_condition": {"type": "pass_through", "pass_through_filter": "NAPM > 50"}}
    (check,) = check_suite(
        TABLE, read(suite_of(expect(severity="critical", column="UNRATE", max_value=9, **condition)))
    )
    assert (check.severity, check.passed) == ("warning", False)
    assert "says nothing about the data" in check.detail


def judge(read, *expectations):
    """Each check as "pass", "fail" or "unchecked". Only 1961-03 is over 9, and the last month, 1962-06, is missing."""
    checks = check_suite(TABLE, read(suite_of(*expectations)))
    return ["fail" if not c.passed else "unchecked" if c.detail.startswith("Not checked") else "pass" for c in checks]


def test_months_can_be_picked_and_left_out(read):
    month = Column("month")
    outcomes = [
        ((month != "1961-03-01").dict(), "pass"),
        ((month == "1961-03").dict(), "fail"),
        ((month == "1961-04-01T00:00:00").dict(), "pass"),
        (month.is_in(["1960-01-01", "1961-03-01"]).dict(), "fail"),
        ((month.is_not_in(["1961-03-01"]) & (Column("BAA") > 0)).dict(), "pass"),
        ({"type": "pass_through", "pass_through_filter": "'1961-03-01' != month"}, "pass"),
    ]
    found = judge(read, *(expect(column="UNRATE", max_value=9, row_condition=where) for where, _ in outcomes))
    assert found == [outcome for _, outcome in outcomes]
    kinds = ("column_values_to_not_be_in_set", "column_distinct_values_to_contain_set")
    assert judge(read, *(expect(kind, column="month", value_set=["1961-03-01"]) for kind in kinds)) == ["fail", "pass"]


def test_what_has_no_rows_or_values_to_judge_is_not_checked(read):
    never, missing, once = ((Column("month") == month).dict() for month in ("2010-01", "1962-06", "1961-03"))
    quantiles = {"quantile_ranges": {"quantiles": [0.5], "value_ranges": [[0, 9]]}}
    outcomes = [
        (expect("column_mean_to_be_between", column="UNRATE", max_value=9, row_condition=never), "unchecked"),
        (expect(column="UNRATE", max_value=9, row_condition=never), "unchecked"),
        (expect("column_max_to_be_between", column="UNRATE", max_value=9, row_condition=missing), "unchecked"),
        (expect("column_quantile_values_to_be_between", column="AAA", row_condition=never, **quantiles), "unchecked"),
        (expect("column_stdev_to_be_between", column="UNRATE", max_value=9, row_condition=once), "unchecked"),
        (expect("column_mean_to_be_between", column="UNRATE", max_value=9, row_condition=once), "fail"),
        (expect("column_values_to_not_be_null", column="UNRATE", row_condition=missing), "fail"),
        (expect("table_row_count_to_be_between", min_value=1, row_condition=never), "fail"),
    ]
    assert judge(read, *(expectation for expectation, _ in outcomes)) == [outcome for _, outcome in outcomes]


def test_a_list_of_columns_demands_them(read):
    present = ["month", "UNRATE", "BAA", "AAA", "WPSID61"]
    lists = (expect("table_columns_to_match_ordered_list", column_list=own) for own in (present, [*present, "NAPM"]))
    assert judge(read, *lists) == ["pass", "fail"]


def test_either_side_of_a_condition_may_name_any_series(read):
    conditions = [Column("BAA") > Column("MINE"), Column("MINE") < Column("BAA"), Column("BAA") > Column("NAPM")]
    suite = read(suite_of(*(expect(column="AAA", max_value=9, row_condition=where.dict()) for where in conditions)))
    left, right, gone = check_suite(make_table({"BAA": UNRATE + 1, "AAA": UNRATE, "MINE": UNRATE}), suite)
    assert left.detail == right.detail
    assert left.detail.endswith("1961-03 (45).")
    assert (gone.passed, gone.detail) == (True, "Not checked: this vintage has no NAPM.")


def test_only_a_change_of_meaning_changes_the_hash(read):
    bounded = expect(column="UNRATE", max_value=9)
    first = read(suite_of(bounded))
    assert read(suite_of(bounded | {"id": "7", "meta": {}}, id="8"), indent=4, sort_keys=True) == first
    assert read(first.definition) == first
    assert read(suite_of(bounded | {"severity": "critical"})).suite_hash != first.suite_hash
    assert read(suite_of()) is None


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ("", "not JSON"),
        ("[" * 100_000, "not JSON"),
        ('{"name": "a", "expectations": [NaN]}', "not JSON"),
        ('{"name": "a", "name": "b"}', "'name' stands twice"),
        (" " * 2**20 + "{}", "over 1 MiB"),
        ([], "must be a JSON object"),
        ({"expectations": []}, 'needs a "name"'),
        ({"name": "mine"}, r"or \[\] to retire it"),
        ({"name": "mine", "expectation": []}, "unknown key 'expectation'"),
        ({"name": "hurstwatch", "expectations": []}, "the built-in suite"),
        ({"expectation_suite_name": "old", "expectations": []}, "before Great Expectations 1.0"),
        (suite_of({"type": 3}), 'Expectation 1 needs a "type"'),
        (suite_of(expect(severity="error", column="a", max_value=1)), 'Write "critical" for an error'),
        (suite_of(expect("column_values_to_be_betwen")), "Did you mean expect_column_values_to_be_between"),
        (suite_of(expect(column="a", most=1)), "most: extra fields not permitted"),
        (suite_of(expect(column="a", min_value=2, max_value=1)), "min_value cannot be greater than max_value"),
        (suite_of(expect(column="a", min_value={"$PARAMETER": "low"})), "No value found for .PARAMETER low"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_malformed_suite_is_refused_when_it_is_read(read, document, message):
    with pytest.raises(SuiteError, match=rf"s\.json: .*{message}"):
        read(document)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(SuiteError, match="Check the path"):
        read_suite(tmp_path / "absent.json")
