"""A user's suite held against a vintage's series, and its outcomes in words."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from great_expectations import ExpectationSuite
from great_expectations.core import ExpectationSuiteValidationResult, ExpectationValidationResult
from great_expectations.expectations.expectation import ColumnAggregateExpectation, Expectation

from hurstwatch.datasets.known import CATALOGUED
from hurstwatch.datasets.own import OWN
from hurstwatch.datasets.table import Table
from hurstwatch.tables.frequency import Frequency
from hurstwatch.validation import library
from hurstwatch.validation.checks import Check, Severity
from hurstwatch.validation.frame import MONTH, SeriesFrame, select_rows, to_series_frame
from hurstwatch.validation.suites import Suite, SuiteError
from hurstwatch.validation.user_suite import (
    OUTPUT_OPTIONS,
    SUBJECTS,
    build_suite,
    list_needed,
    list_subjects,
    suggest,
)

_MOST_SHOWN = 5


def validate_applicable(frame: pd.DataFrame, suite: ExpectationSuite) -> ExpectationSuiteValidationResult:
    """Run the expectations whose series the frame has."""
    kept = [expectation for expectation in suite.expectations if set(list_needed(expectation)) <= set(frame.columns)]
    return library.validate_frame(frame, ExpectationSuite(suite.name, kept, suite.suite_parameters))


def rehearse(suite: Suite) -> None:
    """Refuse a suite that cannot run on any vintage, by trying it on made-up series."""
    built = build_suite(suite, OWN)
    names = sorted({*CATALOGUED, *(name for item in built.expectations for name in list_needed(item))} - {MONTH})
    months = pd.date_range("1959-01", periods=900, freq="MS", unit="us")
    frame = SeriesFrame({MONTH: months} | dict.fromkeys(names, np.arange(900.0)))
    try:
        results = library.name_results(validate_applicable(frame, built))
    except Exception as error:  # as for a suite parameter without a value
        raise SuiteError(f"It cannot run: {' '.join(str(error).split())[:300]}. Correct the suite.") from error
    for number, expectation in enumerate(built.expectations, 1):
        if exception := library.find_exception(results[library.get_name(expectation)]):
            raise SuiteError(
                f"Expectation {number}, {expectation.expectation_type}, cannot run on a frame of numbers and "
                f'months: {exception}. Correct its "kwargs", or remove it.'
            )


def _show(value: object) -> str:
    if isinstance(value, date):
        return f"{value:%Y-%m}"
    text = ("missing" if np.isnan(value) else f"{value:.7g}") if isinstance(value, float) else str(value)
    return text if len(text) <= 200 else f"{text[:200]}…"


def _word_expectation(expectation: Expectation, result: ExpectationValidationResult) -> str:
    assert result.expectation_config
    kwargs = result.expectation_config.kwargs  # with suite parameters filled in
    kind = expectation.expectation_type.removeprefix("expect_").removeprefix("column_").replace("_", " ")
    unsaid = {*SUBJECTS, *OUTPUT_OPTIONS, "row_condition", "condition_parser", "ignore_row_if"}
    terms = ", ".join(f"{key} {_show(value)}" for key, value in kwargs.items() if key not in unsaid)
    subjects = " and ".join(list_subjects(kwargs))
    where = " where its row condition holds" if kwargs.get("row_condition") else ""
    words = expectation.description or f"Expected {kind}" + f" ({terms})" * bool(terms) + where
    return f"{subjects}: " * bool(subjects) + words.rstrip(". ") + "."


def _word_offenders(frame: pd.DataFrame, subjects: list[str], found: dict[str, Any], frequency: Frequency) -> str:
    count = found["unexpected_count"]
    if rows := found.get("partial_unexpected_index_list"):
        unit = frequency.unit
        shown = [
            f"{frequency.spell(frame[MONTH][row])} ({', '.join(_show(frame.at[row, name]) for name in subjects)})"
            for row in rows[:_MOST_SHOWN]
        ]
    else:
        unit = "value"
        shown = [_show(value) for value in found.get("partial_unexpected_list", [])[:_MOST_SHOWN]]
    more = f" and {count - len(shown):,} more" if count > len(shown) else ""
    return f"Not so for {count:,} {unit}{'s' * (count > 1)}" + (f": {', '.join(shown)}{more}." if shown else ".")


def _word_findings(
    frame: pd.DataFrame, expectation: Expectation, result: ExpectationValidationResult, frequency: Frequency
) -> str:
    """The offending months and values, or what was observed."""
    subjects = list_subjects(expectation.configuration.kwargs)
    if result.result.get("unexpected_count"):
        return _word_offenders(frame, subjects, result.result, frequency)
    if "element_count" in result.result and "observed_value" not in result.result:
        return f"No {frequency.unit} offends."
    observed = result.result.get("observed_value")
    if observed is None:
        return "It holds." if result.success else "It does not hold."
    if expectation.expectation_type in ("expect_column_min_to_be_between", "expect_column_max_to_be_between"):
        for month in frame.loc[frame[subjects[0]] == observed, MONTH]:
            return f"Observed: {_show(observed)}, in {frequency.spell(month)}."
    return f"Observed: {_show(observed)}."


def _find_lack(frame: SeriesFrame, expectation: Expectation, unit: str) -> str | None:
    """Why an expectation on series has nothing to judge, if so. The library would fail a mean of no values."""
    kind, subjects = expectation.expectation_type, list_subjects(expectation.configuration.kwargs)
    if not subjects or not list_needed(expectation):
        return None
    rows = select_rows(frame, expectation)
    if rows.empty:
        return f"no {unit} of this vintage meets the row condition"
    needed = 2 if "stdev" in kind else 1
    if (
        isinstance(expectation, ColumnAggregateExpectation)
        and "null" not in kind
        and rows[subjects[0]].count() < needed
    ):
        return f"{subjects[0]} has too few values in the {unit}s asked for"
    return None


def _excuse(name: str, severity: Severity, absent: list[str], table: Table) -> Check:
    """A data set's series come and go, which is no fault. A name that it never had is likely the suite's."""
    dataset = table.dataset
    known = dataset.group_of.keys() or dataset.seen
    for series in absent:
        if series not in known:
            hint = suggest(series, {*known, *table.names}) or " Check its spelling."
            detail = f"Not checked: the suite names {series!r}, which neither {dataset.title} nor this file has.{hint}"
            return Check(name, "warning", False, detail)
    return Check(name, severity, True, f"Not checked: this vintage has no {' or '.join(absent)}.")


def check_suite(table: Table, suite: Suite) -> list[Check]:
    """A check for each expectation, in the suite's order."""
    frame, built = to_series_frame(table), build_suite(suite, table.dataset)
    results = library.name_results(validate_applicable(frame, built))
    checks = []
    for expectation in built.expectations:
        name = library.get_name(expectation)
        severity: Severity = "error" if library.is_critical(expectation) else "warning"
        if absent := [series for series in list_needed(expectation) if series not in frame.columns]:
            checks.append(_excuse(name, severity, absent, table))
        elif exception := library.find_exception(result := results[name]):
            detail = f"Not checked: the expectation could not run, which says nothing about the data: {exception}."
            checks.append(Check(name, "warning", False, detail))
        elif lack := _find_lack(frame, expectation, table.frequency.unit):
            checks.append(Check(name, severity, True, f"Not checked: {lack}."))
        else:
            findings = _word_findings(frame, expectation, result, table.frequency)
            detail = f"{_word_expectation(expectation, result)} {findings}"
            checks.append(Check(name, severity, bool(result.success), detail))
    return checks
