"""Run named checks through Great Expectations."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import pandas as pd

Severity = Literal["error", "warning"]

_LOCK = threading.Lock()  # the library's context is global, and not thread-safe
_RECENT: dict[str, bool] = {}
_MOST_RECENT = 200


class BrokenCheckError(RuntimeError):
    """A check could not run. That says nothing about the data."""


@dataclass(frozen=True)
class Check:
    name: str
    severity: Severity
    passed: bool
    detail: str


@dataclass(frozen=True)
class Rule:
    """An expectation on one column of a profile.

    Attributes:
        expectation: its class in `great_expectations.expectations`, which is imported only when needed.
            Those on a column's aggregate cost half as much as those on each of its values.
        good: the detail when it holds.
        bad: the detail when it does not.
    """

    name: str
    severity: Severity
    expectation: str
    arguments: dict[str, Any]
    good: str
    bad: str


@cache
def _get_batch_definition() -> Any:
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("hurstwatch").add_dataframe_asset("profile")
    return asset.add_batch_definition_whole_dataframe("whole")


def list_marked(marks: "pd.Series[bool]") -> str:
    """The labels of the marked rows, for a rule's detail."""
    labels = list(marks.index[marks])
    return ", ".join(labels[:8]) + (f" and {len(labels) - 8} more" if len(labels) > 8 else "")


def _evaluate(profile: pd.DataFrame, rules: Sequence[Rule]) -> Iterator[bool]:
    import great_expectations as gx

    batch = _get_batch_definition().get_batch({"dataframe": profile})
    expectations = [getattr(gx.expectations, r.expectation)(**r.arguments, meta={"rule": r.name}) for r in rules]
    outcome = batch.validate(gx.ExpectationSuite("vintage", expectations), result_format="BASIC")
    results = {result.expectation_config.meta["rule"]: result for result in outcome.results}
    for rule in rules:
        result = results[rule.name]
        if not result.success and not result.result:  # one that raises comes back as a bare failure
            raise BrokenCheckError(f"the check {rule.name!r} could not run: {str(result.exception_info)[-300:]}")
        yield bool(result.success)


def apply_rules(profile: pd.DataFrame, rules: Sequence[Rule]) -> list[Check]:
    """A check for each rule. Most columns repeat from one vintage to the next, and are then not judged again."""
    columns = profile.to_dict("list")
    keys = [repr((rule.expectation, rule.arguments, columns.get(rule.arguments["column"]))) for rule in rules]
    with _LOCK:
        verdicts = {key: _RECENT[key] for key in keys if key in _RECENT}
        if fresh := {key: rule for key, rule in zip(keys, rules, strict=True) if key not in verdicts}:
            verdicts.update(zip(fresh, _evaluate(profile, list(fresh.values())), strict=True))
        if len(_RECENT) > _MOST_RECENT:
            _RECENT.clear()
        _RECENT.update(verdicts)
    return [
        Check(rule.name, rule.severity, verdicts[key], rule.good if verdicts[key] else rule.bad)
        for key, rule in zip(keys, rules, strict=True)
    ]
