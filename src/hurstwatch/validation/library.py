"""Great Expectations itself: one context, and a frame held against a suite. Importing this takes seconds."""

import threading
from collections.abc import Mapping
from functools import cache
from typing import Any

import great_expectations as gx
import pandas as pd
from great_expectations.core import ExpectationSuiteValidationResult, ExpectationValidationResult
from great_expectations.core.batch_definition import BatchDefinition
from great_expectations.data_context.types.base import ProgressBarsConfig
from great_expectations.expectations.expectation import Expectation
from great_expectations.expectations.metadata_types import FailureSeverity

_LOCK = threading.Lock()  # the library's context is global, and not thread-safe


@cache
def _get_batch_definition() -> BatchDefinition[Any]:
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("hurstwatch").add_dataframe_asset("vintage")
    return asset.add_batch_definition_whole_dataframe("whole")


def validate_frame(frame: pd.DataFrame, suite: gx.ExpectationSuite) -> ExpectationSuiteValidationResult:
    with _LOCK:
        batch = _get_batch_definition().get_batch({"dataframe": frame})
        return batch.validate(suite, result_format="SUMMARY", expectation_parameters=suite.suite_parameters)


def get_name(expectation: Expectation) -> str:
    """The name of the check that an expectation stands for."""
    return str((expectation.meta or {})["check"])


def is_critical(expectation: Expectation) -> bool:
    return expectation.severity == FailureSeverity.CRITICAL


def name_results(outcome: ExpectationSuiteValidationResult) -> dict[str, ExpectationValidationResult]:
    """Results by the name of their check: the library does not keep a suite's order."""
    return {result.expectation_config.meta["check"]: result for result in outcome.results if result.expectation_config}


def find_exception(result: ExpectationValidationResult) -> str | None:
    """What an expectation raised, if it did. The library reports that as a plain failure."""
    info: Mapping[str, Any] = result.exception_info or {}
    for record in [info] if "raised_exception" in info else info.values():
        if record["raised_exception"]:
            return " ".join(str(record["exception_message"]).split())[:300].rstrip(".")
    return None
