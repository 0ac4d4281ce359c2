"""A user's suite held against a vintage's series, and its outcomes in words."""

import json
from collections import Counter
from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
from great_expectations import ExpectationSuite
from great_expectations.core import ExpectationValidationResult
from great_expectations.exceptions import ExpectationNotFoundError
from great_expectations.expectations.expectation import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.expectations.registry import list_registered_expectation_implementations

from hurstwatch.fredmd import library
from hurstwatch.fredmd.catalogue import GROUP_OF, to_canonical
from hurstwatch.fredmd.checks import Check, Severity
from hurstwatch.fredmd.suites import Suite, SuiteError
from hurstwatch.fredmd.table import Table

MONTH = "month"

_SUBJECTS = ("column", "column_A", "column_B", "column_list")
_OUTPUT_OPTIONS = ("result_format", "catch_exceptions", "batch_id")
"""Passed over: a detail needs the offending rows, whatever the suite was first written for."""

_MOST_SHOWN = 5


def _rename_series(value: Any) -> Any:
    if isinstance(value, list):
        return [_rename_series(item) for item in value]
    return to_canonical(value) if isinstance(value, str) else value


def _list_subjects(kwargs: dict[str, Any]) -> list[str]:
    named = [kwargs[key] for key in _SUBJECTS if key in kwargs]
    return [str(name) for item in named for name in (item if isinstance(item, list | tuple) else [item])]


def _list_conditioning(condition: Any) -> list[str]:
    """The columns in a row condition, as the library serializes one."""
    if not isinstance(condition, dict):
        return []
    own = [condition["column"]["name"]] if "column" in condition else []
    return own + [name for part in condition.get("conditions", []) for name in _list_conditioning(part)]


def list_needed(expectation: Expectation) -> list[str]:
    """The columns without which an expectation cannot be judged."""
    if expectation.expectation_type == "expect_column_to_exist":
        return []
    kwargs = expectation.configuration.kwargs
    return _list_subjects(kwargs) + _list_conditioning(kwargs.get("row_condition"))


def _suggest(name: str, known: Collection[str]) -> str:
    by_case = {item.casefold(): item for item in known}
    close = get_close_matches(name.casefold(), by_case, 1)
    return f" Did you mean {by_case[close[0]]}?" if close else ""


def _build_expectation(document: dict[str, Any], number: int) -> Expectation:
    kwargs = {
        key: _rename_series(value) if key in _SUBJECTS else value
        for key, value in document["kwargs"].items()
        if key not in _OUTPUT_OPTIONS
    }
    try:
        return ExpectationConfiguration(**document | {"kwargs": kwargs}).to_domain_obj()
    except ExpectationNotFoundError as error:
        hint = _suggest(document["type"], list_registered_expectation_implementations())
        remedy = hint or " Take one from Great Expectations' gallery."
        raise SuiteError(f"Expectation {number} has the unknown type {document['type']!r}.{remedy}") from error
    except Exception as error:  # the library raises many kinds
        cause = " ".join(str(error).split())[:400]
        raise SuiteError(f'Expectation {number}, {document["type"]}: {cause}. Correct its "kwargs".') from error


def build_suite(suite: Suite) -> ExpectationSuite:
    """The library's suite, with series by today's names, and each check named as `suite/SERIES.type`."""
    document = json.loads(suite.definition)
    expectations, uses = [], Counter[str]()
    for number, item in enumerate(document["expectations"], 1):
        expectation = _build_expectation(item, number)
        kind = expectation.expectation_type.removeprefix("expect_").removeprefix("column_")
        name = ".".join([*_list_subjects(expectation.configuration.kwargs), kind]).replace("/", "_")
        uses[name] += 1
        expectation.meta = {"check": f"{suite.name}/{name}" + (f".{uses[name]}" if uses[name] > 1 else "")}
        expectations.append(expectation)
    return ExpectationSuite(suite.name, expectations, document.get("suite_parameters"), notes=document.get("notes"))


def to_series_frame(table: Table) -> pd.DataFrame:
    """What users' suites see: `month`, and a column for each series that has a value."""
    frame = pd.DataFrame(table.values, columns=list(table.names))
    frame = frame.loc[:, ~frame.columns.duplicated() & (frame.columns != MONTH)].dropna(axis=1, how="all")
    return pd.concat([pd.Series(np.array(table.months, "datetime64[us]"), name=MONTH), frame], axis=1)


def keep_applicable(suite: ExpectationSuite, columns: Collection[str]) -> ExpectationSuite:
    kept = [expectation for expectation in suite.expectations if set(list_needed(expectation)) <= set(columns)]
    return ExpectationSuite(suite.name, kept, suite.suite_parameters, notes=suite.notes)


def _run(frame: pd.DataFrame, suite: ExpectationSuite) -> dict[str, ExpectationValidationResult]:
    return library.name_results(library.validate_frame(frame, keep_applicable(suite, frame.columns)))


def rehearse(suite: Suite) -> None:
    """Refuse a suite that cannot run on any vintage, by trying it on made-up series."""
    built = build_suite(suite)
    names = sorted({*GROUP_OF, *(name for item in built.expectations for name in list_needed(item))} - {MONTH})
    months = pd.date_range("1959-01", periods=900, freq="MS", unit="us")
    frame = pd.DataFrame({MONTH: months} | dict.fromkeys(names, np.arange(900.0)))
    try:
        results = _run(frame, built)
    except Exception as error:  # as for a suite parameter without a value
        raise SuiteError(f"It cannot run: {' '.join(str(error).split())[:300]}. Correct the suite.") from error
    for number, expectation in enumerate(built.expectations, 1):
        if exception := library.find_exception(results[library.get_name(expectation)]):
            raise SuiteError(
                f"Expectation {number}, {expectation.expectation_type}, cannot run on a frame of numbers and "
                f'months: {exception}. Correct its "kwargs", or remove it.'
            )


def list_unknown(suite: Suite, stored: Collection[str]) -> list[str]:
    """A sentence for each series of the suite that is neither FRED-MD's nor among `stored`."""
    known = {*GROUP_OF, *stored, MONTH}
    needed = dict.fromkeys(name for item in build_suite(suite).expectations for name in list_needed(item))
    return [f"No series is named {name!r}.{_suggest(name, known)}" for name in needed if name not in known]


def _show(value: object) -> str:
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m}"
    text = ("missing" if np.isnan(value) else f"{value:.7g}") if isinstance(value, float) else str(value)
    return text if len(text) <= 200 else f"{text[:200]}…"


def _word_expectation(expectation: Expectation, result: ExpectationValidationResult) -> str:
    assert result.expectation_config
    kwargs = result.expectation_config.kwargs  # with suite parameters filled in
    kind = expectation.expectation_type.removeprefix("expect_").removeprefix("column_").replace("_", " ")
    unsaid = {*_SUBJECTS, *_OUTPUT_OPTIONS, "row_condition", "condition_parser", "ignore_row_if"}
    terms = ", ".join(f"{key} {_show(value)}" for key, value in kwargs.items() if key not in unsaid)
    subjects = " and ".join(_list_subjects(kwargs))
    words = expectation.description or f"Expected {kind}" + f" ({terms})" * bool(terms)
    return f"{subjects}: " * bool(subjects) + words.rstrip(". ") + "."


def _word_findings(frame: pd.DataFrame, expectation: Expectation, result: ExpectationValidationResult) -> str:
    """The offending months and values, or what was observed."""
    subjects = _list_subjects(expectation.configuration.kwargs)
    if count := result.result.get("unexpected_count"):
        rows = (result.result.get("partial_unexpected_index_list") or [])[:_MOST_SHOWN]
        shown = [
            f"{_show(frame.at[row, MONTH])} ({', '.join(_show(frame.at[row, name]) for name in subjects)})"
            for row in rows
        ]
        more = f" and {count - len(shown):,} more" if count > len(shown) else ""
        return f"Not so in {count:,} month{'s' * (count > 1)}" + (f": {', '.join(shown)}{more}." if shown else ".")
    if "element_count" in result.result and "observed_value" not in result.result:
        return "No month offends."
    observed = result.result.get("observed_value")
    if observed is None:
        return "It holds." if result.success else "It does not hold."
    if expectation.expectation_type in ("expect_column_min_to_be_between", "expect_column_max_to_be_between"):
        for month in frame.loc[frame[subjects[0]] == observed, MONTH]:
            return f"Observed: {_show(observed)}, in {month:%Y-%m}."
    return f"Observed: {_show(observed)}."


def _excuse(name: str, severity: Severity, absent: list[str], present: Collection[str]) -> Check:
    """FRED-MD's series come and go, which is no fault. A name that it never had is likely the suite's."""
    for series in absent:
        if series not in GROUP_OF:
            hint = _suggest(series, {*GROUP_OF, *present}) or " Check its spelling."
            detail = f"Not checked: the suite names {series!r}, which neither FRED-MD nor this file has.{hint}"
            return Check(name, "warning", False, detail)
    return Check(name, severity, True, f"Not checked: this vintage has no {' or '.join(absent)}.")


def judge_table(table: Table, suite: Suite) -> list[Check]:
    frame, built = to_series_frame(table), build_suite(suite)
    results = _run(frame, built)
    checks = []
    for expectation in built.expectations:
        name = library.get_name(expectation)
        severity: Severity = "error" if library.is_critical(expectation) else "warning"
        if absent := [series for series in list_needed(expectation) if series not in frame.columns]:
            checks.append(_excuse(name, severity, absent, table.names))
        elif exception := library.find_exception(result := results[name]):
            detail = f"Not checked: the expectation could not run, which says nothing about the data: {exception}"
            checks.append(Check(name, "warning", False, detail))
        else:
            detail = f"{_word_expectation(expectation, result)} {_word_findings(frame, expectation, result)}"
            checks.append(Check(name, severity, bool(result.success), detail))
    return checks
