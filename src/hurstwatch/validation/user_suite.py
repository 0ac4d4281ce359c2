"""A user's suite as the library's objects."""

import json
from collections import Counter
from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

import pandas as pd
from great_expectations import ExpectationSuite
from great_expectations.compatibility import pydantic
from great_expectations.exceptions.exceptions import ExpectationNotFoundError
from great_expectations.expectations.expectation import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.expectations.registry import list_registered_expectation_implementations

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.validation.frame import MONTH
from hurstwatch.validation.suites import Suite, SuiteError

SUBJECTS = ("column", "column_A", "column_B", "column_list")
_DEMAND_COLUMNS = ("expect_column_to_exist", "expect_table_columns_to_match_ordered_list")
OUTPUT_OPTIONS = ("result_format", "catch_exceptions", "batch_id")
"""Passed over: a detail needs the offending rows, whatever the suite was first written for."""


def _rename_series(value: Any, dataset: Dataset) -> Any:
    if isinstance(value, list):
        return [_rename_series(item, dataset) for item in value]
    return dataset.spell(value) if isinstance(value, str) else value


def _rename_in_condition(condition: Any, dataset: Dataset) -> Any:
    if isinstance(condition, list):
        return [_rename_in_condition(part, dataset) for part in condition]
    if isinstance(condition, dict):
        return {
            key: _rename_series(item, dataset) if key == "name" else _rename_in_condition(item, dataset)
            for key, item in condition.items()
        }
    return condition


def _adapt_kwargs(given: dict[str, Any], dataset: Dataset) -> dict[str, Any]:
    """With series by today's names, and months as times, since the library compares no date with one."""
    kwargs = {key: value for key, value in given.items() if key not in OUTPUT_OPTIONS}
    for key, value in kwargs.items():
        if key in (*SUBJECTS, "column_set"):
            kwargs[key] = _rename_series(value, dataset)
        elif key == "row_condition":
            kwargs[key] = _rename_in_condition(value, dataset)
        elif key in ("min_value", "max_value") and given.get("column") == MONTH and isinstance(value, str):
            kwargs[key] = pd.Timestamp(value).to_pydatetime()
        elif key == "value_set" and given.get("column") == MONTH and isinstance(value, list):
            kwargs[key] = [pd.Timestamp(item).to_pydatetime() for item in value]
    return kwargs


def list_subjects(kwargs: dict[str, Any]) -> list[str]:
    named = [kwargs[key] for key in SUBJECTS if key in kwargs]
    return [str(name) for item in named for name in (item if isinstance(item, list | tuple) else [item])]


def _list_conditioning(condition: Any) -> list[str]:
    """The columns in a row condition, as the library serializes one."""
    if not isinstance(condition, dict):
        return []
    own = [condition[key]["name"] for key in ("column", "other_column") if key in condition]
    return own + [name for part in condition.get("conditions", []) for name in _list_conditioning(part)]


def list_needed(expectation: Expectation) -> list[str]:
    """The columns without which an expectation cannot be judged."""
    if expectation.expectation_type in _DEMAND_COLUMNS:
        return []
    kwargs = expectation.configuration.kwargs
    return list_subjects(kwargs) + _list_conditioning(kwargs.get("row_condition"))


def suggest(name: str, known: Collection[str]) -> str:
    by_case = {item.casefold(): item for item in known}
    close = get_close_matches(name.casefold(), by_case, 1)
    return f" Did you mean {by_case[close[0]]}?" if close else ""


def _word_error(error: Exception) -> str:
    if isinstance(error, pydantic.ValidationError):
        first = error.errors()[0]
        return f"{first['loc'][0]}: {first['msg']}".removeprefix("__root__: ")
    return " ".join(str(error).split())[:300].rstrip(".")


def _build_expectation(document: dict[str, Any], number: int, dataset: Dataset) -> Expectation:
    try:
        fields: dict[str, Any] = document | {"kwargs": _adapt_kwargs(document["kwargs"], dataset)}
        return ExpectationConfiguration(**fields).to_domain_obj()
    except ExpectationNotFoundError as error:
        hint = suggest(document["type"], list_registered_expectation_implementations())
        remedy = hint or " Take one from Great Expectations' gallery."
        raise SuiteError(f"Expectation {number} has the unknown type {document['type']!r}.{remedy}") from error
    except Exception as error:  # the library raises many kinds
        cause = _word_error(error)
        raise SuiteError(f'Expectation {number}, {document["type"]}: {cause}. Correct its "kwargs".') from error


def build_suite(suite: Suite, dataset: Dataset) -> ExpectationSuite:
    """The library's suite, with series by today's names, and each check named as `suite/SERIES.type`."""
    document = json.loads(suite.definition)
    expectations, uses = [], Counter[str]()
    for number, item in enumerate(document["expectations"], 1):
        expectation = _build_expectation(item, number, dataset)
        kind = expectation.expectation_type.removeprefix("expect_").removeprefix("column_")
        name = ".".join([*list_subjects(expectation.configuration.kwargs), kind]).replace("/", "_")
        uses[name] += 1
        expectation.meta = {"check": f"{suite.name}/{name}" + (f".{uses[name]}" if uses[name] > 1 else "")}
        expectations.append(expectation)
    return ExpectationSuite(suite.name, expectations, document.get("suite_parameters"), notes=document.get("notes"))


def list_unknown(suite: Suite, dataset: Dataset) -> list[str]:
    """A sentence for each series of the suite that neither the publisher nor any stored vintage has."""
    known = {*dataset.group_of, *dataset.seen, MONTH}
    needed = dict.fromkeys(name for item in build_suite(suite, dataset).expectations for name in list_needed(item))
    return [
        f"No stored vintage has a series {name!r}, so its expectations cannot be checked.{suggest(name, known)}"
        for name in needed
        if name not in known
    ]
