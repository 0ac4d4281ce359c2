"""Great Expectations' Data Docs for a vintage, as one page that needs no network.

The library's renderers write the results. Its own page frame loads scripts and styles from the network, so ours
stands in for it.
"""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from importlib.resources import files
from typing import Any

from great_expectations import __version__ as library_version
from great_expectations.core import ExpectationSuiteValidationResult
from great_expectations.core.expectation_validation_result import ExpectationSuiteValidationResultSchema
from great_expectations.render.renderer.page_renderer import ValidationResultsPageRenderer
from great_expectations.render.view.view import DefaultJinjaSectionView
from jinja2 import Environment

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.table import Table, parse_vintage
from hurstwatch.tables.errors import FormatError
from hurstwatch.validation.builtin_suite import SUITE, VINTAGE_PART
from hurstwatch.validation.checks import Check, check_readable, check_revisions, check_vintage
from hurstwatch.validation.frame import to_series_frame
from hurstwatch.validation.library import validate_frame
from hurstwatch.validation.profile import profile_revisions, profile_vintage, to_frame
from hurstwatch.validation.revisions import compare_tables
from hurstwatch.validation.suites import BUILT_IN, Suite
from hurstwatch.validation.user_checks import check_suite, validate_applicable
from hurstwatch.validation.user_suite import build_suite

_MARKUP = "<>&\"'$[]"
_MASKS = "".join(chr(0xF0000 + ord(letter)) for letter in _MARKUP)
_MASK = str.maketrans(_MARKUP, _MASKS)
_UNMASK = {ord(mask): f"&#{ord(letter)};" for mask, letter in zip(_MASKS, _MARKUP, strict=True)}
"""The library escapes some of a suite's text and not the rest. So markup goes through it as private-use characters."""

_NEEDS_SITE = re.compile(r'<script.*?</script>|href="\.\./[^"]*"', re.DOTALL)
"""Charts that need scripts from the network, and links to pages that are not written."""


@dataclass(frozen=True)
class Subject:
    """The file to document. It has a reason if it is set aside."""

    vintage: date
    file_name: str
    content: bytes
    is_inferred: bool
    reason: str | None


@dataclass(frozen=True)
class _Chapter:
    suite: str
    checks: list[Check]
    sections: list[str]


def _mask(value: Any) -> Any:
    if isinstance(value, dict):
        return {_mask(key): item if key == "operator" else _mask(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_mask(item) for item in value]
    return value.translate(_MASK) if isinstance(value, str) else value


def _render_sections(outcome: ExpectationSuiteValidationResult, subject: Subject) -> list[str]:
    if not outcome.results:
        return []
    schema = ExpectationSuiteValidationResultSchema()
    record = json.loads(schema.dumps(outcome))
    record["meta"]["batch_kwargs"] = {"data_asset_name": subject.file_name}
    document = ValidationResultsPageRenderer().render(schema.load(_mask(record))).to_json_dict()
    view: Any = DefaultJinjaSectionView()
    return [
        _NEEDS_SITE.sub("", view.render({"section": section, "section_loop": {"index": number}})).translate(_UNMASK)
        for number, section in enumerate(document["sections"], 1)
    ]


def _document_built_in(subject: Subject, table: Table, previous: tuple[date, bytes] | None) -> _Chapter:
    checks = check_vintage(table, subject.vintage, subject.is_inferred)
    profile, suite = profile_vintage(table, subject.vintage), VINTAGE_PART
    if previous:
        revisions = compare_tables(parse_vintage(previous[1], table.dataset), table)
        checks += check_revisions(revisions, previous[0], table.frequency)
        profile, suite = profile | profile_revisions(revisions, table.frequency), SUITE
    return _Chapter(BUILT_IN, checks, _render_sections(validate_frame(to_frame(profile), suite), subject))


def _document_own(subject: Subject, table: Table, suite: Suite) -> _Chapter:
    outcome = validate_applicable(to_series_frame(table), build_suite(suite, table.dataset))
    return _Chapter(suite.name, check_suite(table, suite), _render_sections(outcome, subject))


def render_datadocs(
    subject: Subject, previous: tuple[date, bytes] | None, suites: Sequence[Suite], dataset: Dataset
) -> str:
    """Validate the file afresh, against the vintage before if there is one, and with the users' suites."""
    try:
        table = parse_vintage(subject.content, dataset)
    except FormatError as error:
        chapters = [_Chapter(BUILT_IN, [check_readable(str(error))], [])]
    else:
        chapters = [_document_built_in(subject, table, previous)]
        chapters += [_document_own(subject, table, suite) for suite in suites]
    template = files(__package__).joinpath("datadocs.html").read_text("utf-8")
    page = Environment(autoescape=True).from_string(template)
    return page.render(subject=subject, chapters=chapters, library_version=library_version)
