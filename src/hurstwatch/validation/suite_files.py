"""Read a suite from its JSON file, and refuse one that cannot be used."""

import json
from pathlib import Path
from typing import Any

from hurstwatch.validation.suites import BUILT_IN, Suite, SuiteError

EXAMPLE = {
    "name": "plausible",
    "expectations": [
        {
            "type": "expect_column_values_to_be_between",
            "kwargs": {"column": "UNRATE", "min_value": 0, "max_value": 30},
            "severity": "critical",
        },
        {
            "type": "expect_column_pair_values_a_to_be_greater_than_b",
            "kwargs": {"column_A": "BAA", "column_B": "AAA", "ignore_row_if": "either_value_is_missing"},
            "severity": "warning",
            "description": "Baa bonds yield more than Aaa bonds.",
        },
    ],
}

_MOST_BYTES = 2**20
_MOST_EXPECTATIONS = 1000
_LONGEST_NAME = 100
_SUITE_KEYS = ("name", "expectations", "suite_parameters", "notes", "meta", "id")
_EXPECTATION_KEYS = ("type", "kwargs", "severity", "description", "notes", "meta", "id", "rendered_content")
_SEVERITIES = ("critical", "warning", "info")
_SEE_EXAMPLE = "`hurstwatch expectations --example` prints a suite to start from."


def _refuse_doubled_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise SuiteError(f"The key {key!r} stands twice in one object. Keep one.")
        found[key] = value
    return found


def _load_json(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise SuiteError(f"It cannot be read: {error.strerror}. Check the path and its permissions.") from error
    if len(content) > _MOST_BYTES:
        raise SuiteError("It is over 1 MiB, the limit for a suite. Check that it is the right file.")
    try:
        document = json.loads(content, object_pairs_hook=_refuse_doubled_keys)
        json.dumps(document, allow_nan=False, ensure_ascii=False).encode()  # Python reads more than is JSON
    except SuiteError:
        raise
    except (ValueError, RecursionError) as error:
        raise SuiteError(f"It is not JSON: {error}. {_SEE_EXAMPLE}") from error
    return document


def _check_keys(document: object, what: str, keys: tuple[str, ...]) -> None:
    if not isinstance(document, dict):
        raise SuiteError(f'{what} must be a JSON object with "{keys[0]}" and "{keys[1]}". {_SEE_EXAMPLE}')
    if {"expectation_suite_name", "expectation_type"} & set(document):
        raise SuiteError(
            'It is in the format from before Great Expectations 1.0. Rename "expectation_suite_name" to "name" '
            'and each "expectation_type" to "type".'
        )
    if unknown := [key for key in document if key not in keys]:
        raise SuiteError(f"{what} has the unknown key {unknown[0]!r}. The keys are: {', '.join(keys)}.")


def _normalize_expectation(document: Any, number: int) -> dict[str, Any]:
    what = f"Expectation {number}"
    _check_keys(document, what, _EXPECTATION_KEYS)
    if not isinstance(document.get("type"), str) or not isinstance(document.get("kwargs"), dict):
        raise SuiteError(f'{what} needs a "type", as text, and "kwargs", as an object. {_SEE_EXAMPLE}')
    kwargs = dict(document["kwargs"])
    severity = str(kwargs.pop("severity", None) or document.get("severity") or "critical").lower()
    if severity not in _SEVERITIES:
        raise SuiteError(f'{what} has the severity {severity!r}. Write "critical" for an error, "warning" or "info".')
    words = {key: document[key] for key in ("description", "notes") if document.get(key)}
    return {"type": document["type"], "kwargs": kwargs, "severity": severity, **words}


def _normalize(document: Any) -> dict[str, Any]:
    """What decides a suite's outcomes and words, with each severity spelt out."""
    _check_keys(document, "A suite", _SUITE_KEYS)
    name, expectations = document.get("name"), document.get("expectations")
    if not isinstance(name, str) or not name.strip() or not name.isprintable() or len(name) > _LONGEST_NAME:
        raise SuiteError(f'A suite needs a "name": one line of up to {_LONGEST_NAME} characters. {_SEE_EXAMPLE}')
    if name == BUILT_IN:
        raise SuiteError(
            f"{BUILT_IN!r} is the built-in suite, which always runs and cannot be changed. "
            f"Give yours another name, and expectations on series: {_SEE_EXAMPLE}"
        )
    if not isinstance(expectations, list) or len(expectations) > _MOST_EXPECTATIONS:
        raise SuiteError(f'A suite needs "expectations": a list of up to {_MOST_EXPECTATIONS:,}, or [] to retire it.')
    if not isinstance(document.get("suite_parameters") or {}, dict):
        raise SuiteError('"suite_parameters" must be an object, with a value for each name.')
    return {
        "name": name,
        "expectations": [_normalize_expectation(item, number) for number, item in enumerate(expectations, 1)],
        **{key: document[key] for key in ("suite_parameters", "notes") if document.get(key)},
    }


def read_suite(path: Path) -> tuple[str, Suite | None]:
    """A suite's name, and the suite, or None if it has no expectations and so retires that name."""
    try:
        document = _normalize(_load_json(path))
        if not document["expectations"]:
            return document["name"], None
        from hurstwatch.validation.user_checks import rehearse  # the library takes seconds to import

        suite = Suite(document["name"], json.dumps(document, sort_keys=True, ensure_ascii=False))
        rehearse(suite)
    except SuiteError as error:
        raise SuiteError(f"{path}: {error}") from error
    return suite.name, suite
