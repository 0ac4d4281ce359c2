"""What the stages found, and what a run chose, as rows."""

from typing import Any

import numpy as np
import pyarrow as pa

from hurstwatch.cointegration.relations import METHOD_VERSION
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.datasets.catalogue import GROUP_OF
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.storage.originals import pack_original
from hurstwatch.storage.rows import Rows
from hurstwatch.storage.tabulate_hurst import add_estimate
from hurstwatch.studies.changes import Split
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.results import VintageResults
from hurstwatch.studies.study import Study
from hurstwatch.validation.checks import check_readable
from hurstwatch.validation.suites import Suite
from hurstwatch.validation.suspects import SUSPECTS_VERSION
from hurstwatch.validation.vintage import Vintage
from hurstwatch.wrmsm import Estimate


def tabulate_results(results: VintageResults, is_new: bool) -> Rows:
    rows, file, previous = Rows(), results.file, results.previous
    assert results.vintage
    _add_checks(results.vintage, rows)
    if is_new:
        _add_original(results, rows)
        _add_file(results.vintage, rows)
    if results.stationarity is not None:
        screenings = [
            {"series": name, "first_month": found.first_month, "n_months": found.n_months} | vars(found.screening)
            for name, found in results.stationarity.items()
        ]
        rows.add("file_screenings", screenings, file_id=file.file_id)
    pair = {"file_id": file.file_id, "previous_file_id": previous and previous.file_id}
    if results.suspects is not None:
        key = "/".join(map(str, [*pair.values(), SUSPECTS_VERSION]))
        rows.add("file_inspections", [pair], inspection_id=key, suspects_version=SUSPECTS_VERSION)
        rows.add("file_suspects", (vars(one) for own in results.suspects.values() for one in own), inspection_id=key)
    if results.comparison:
        rows.add("file_revisions", map(vars, results.comparison.revisions.values()), **pair)
        rows.add("file_checks", map(vars, results.comparison.checks), **pair)
    for study, estimated in results.estimates.items():
        _add_result(file, study, results.panels[study], estimated, rows)
    for study, tested in results.cointegration.items():
        _add_cointegration(study.identify_result(file), tested, rows)
    for study, split in results.changes.items():
        assert previous
        _add_change(study.identify_result(file), study.identify_result(previous), split, rows)
    return rows


def tabulate_refusal(results: VintageResults) -> Rows:
    """A file that is set aside: its bytes, its checks and the reason."""
    rows, file = Rows(), results.file
    _add_original(results, rows)
    if results.vintage:
        _add_checks(results.vintage, rows)
    else:
        rows.add("file_checks", [vars(check_readable(results.failure))], file_id=file.file_id)
    rows.add("file_rejections", [_describe_file(file)], reason=results.failure)
    return rows


def tabulate_file_choice(file: FileRecord) -> Rows:
    rows = Rows()
    rows.add("file_choices", [{"vintage": file.vintage, "file_id": file.file_id}])
    return rows


def tabulate_study_choice(name: str, study: Study | None) -> Rows:
    rows = Rows()
    if study:
        rows.add("study_choices", [{"settings": study.to_json(), "settings_hash": study.settings_hash}], study=name)
        rows.add("study_options", [{"cointegration": study.cointegration}], study=name)
    else:
        rows.add("study_choices", [{"study": name}])
    return rows


def tabulate_suite_choice(name: str, suite: Suite | None) -> Rows:
    rows = Rows()
    definition = {"definition": suite.definition, "suite_hash": suite.suite_hash} if suite else {}
    rows.add("suite_choices", [{"suite": name} | definition])
    return rows


def _describe_file(file: FileRecord) -> dict[str, Any]:
    return {
        "file_id": file.file_id,
        "vintage": file.vintage,
        "file_hash": file.file_hash,
        "file_name": file.file_name,
        "origin": file.origin,
    }


def _add_original(results: VintageResults, rows: Rows) -> None:
    if results.file.file_hash and results.content is not None:
        rows.extend(pack_original(results.file.file_hash, results.content))


def _add_checks(vintage: Vintage, rows: Rows) -> None:
    rows.add("file_checks", map(vars, vintage.checks), file_id=vintage.file.file_id)
    for suite, checks in vintage.suite_checks.items():
        rows.add("file_expectations", map(vars, checks), file_id=vintage.file.file_id, suite_hash=suite.suite_hash)


def _add_file(vintage: Vintage, rows: Rows) -> None:
    """The file's record, and every observation and transformation code."""
    file, table = vintage.file, vintage.table
    assert table.months
    n, p = table.values.shape
    extent = {"first_month": table.months[0], "last_month": table.months[-1], "n_series": p}
    rows.add("files", [_describe_file(file) | extent], is_reissue=file.is_reissue, is_inferred=file.is_inferred)
    values = pa.array(table.values.ravel(order="F"), from_pandas=True)
    columns = {
        "series": table.names,
        "published_as": table.published_names,
        "series_group": [GROUP_OF.get(name) for name in table.names],
        "transform_code": table.codes,
        "levels": pa.ListArray.from_arrays(np.arange(p + 1, dtype=np.int32) * n, values),
    }
    rows.add_columns("file_series", columns, file_id=file.file_id)


def _add_result(file: FileRecord, study: Study, panel: Panel, estimated: Estimate | str, rows: Rows) -> None:
    result_id = str(study.identify_result(file))
    result: dict[str, Any] = {
        "file_id": file.file_id,
        "settings_hash": study.settings_hash,
        "method": study.settings.method,
        "method_version": study.method_version,
        "n_series": len(panel.names),
        "n_months": len(panel.values),
    }
    if panel.months:
        result |= {"first_month": panel.months[0], "last_month": panel.months[-1]}
    result |= {"reason": estimated} if isinstance(estimated, str) else add_estimate(estimated, rows, result_id)
    rows.add("results", [result], result_id=result_id)
    members = {
        "series": study.series,
        "included": [name in panel.names for name in study.series],
        "reason": [panel.left_out.get(name) for name in study.series],
        "n_interpolated": [panel.interpolated.get(name, 0) for name in study.series],
    }
    rows.add_columns("result_series", members, result_id=result_id)


def _add_cointegration(result_id: str | None, tested: Cointegration | str, rows: Rows) -> None:
    key = {"result_id": result_id, "cointegration_version": METHOD_VERSION}
    if isinstance(tested, str):
        rows.add("result_cointegration", [{"reason": tested}], **key)
        return
    verdict = {
        "p_value": tested.p_value,
        "n_relations": tested.n_relations,
        "n_firm": sum(relation.is_firm for relation in tested.relations),
        "step_p_values": list(tested.step_p_values),
        "level": tested.level,
        "warnings": list(tested.warnings),
    }
    rows.add("result_cointegration", [verdict], **key)
    rows.add_columns("result_series_exponents", {"series": tested.series, "hurst": tested.exponents}, **key)
    for step, relation in enumerate(tested.relations, 1):
        members = {
            "series": relation.series,
            "position": range(1, len(relation.series) + 1),
            "weight": relation.weights,
            "weight_low": relation.weights_low,
            "weight_high": relation.weights_high,
            "series_hurst": relation.series_hurst,
        }
        whole = {"relation": relation.name, "formula": relation.formula, "step": step, "hurst": relation.hurst}
        rows.add_columns(
            "result_relations", members, **key, **whole, p_value=relation.p_value, is_firm=relation.is_firm
        )


def _add_change(result_id: str | None, previous_result_id: str | None, split: Split, rows: Rows) -> None:
    parts = {
        "measure": ["mean_exponent", "exponent_sd"],
        "change": split.panel + split.revisions + split.new_months,
        "from_panel": split.panel,
        "from_revisions": split.revisions,
        "from_new_months": split.new_months,
    }
    pair = {"result_id": result_id, "previous_result_id": previous_result_id}
    rows.add_columns("result_changes", parts, **pair, panel_change=split.panel_change)
