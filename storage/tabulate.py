"""Files, and what a run chose, as rows."""

import json
from typing import Any

import numpy as np
import pyarrow as pa

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.vintage import FileRecord, Vintage
from hurstwatch.storage.rows import Rows
from hurstwatch.studies.map_rules import MapRules
from hurstwatch.studies.study import Study
from hurstwatch.studies.watchlist import Watched
from hurstwatch.validation.suites import Suite


def tabulate_refusal(file: FileRecord, reason: str) -> Rows:
    return Rows().add("file_rejections", [_describe_file(file)], reason=reason)


def tabulate_file_choice(file: FileRecord) -> Rows:
    return Rows().add("file_choices", [{"vintage": file.vintage, "file_id": file.file_id}])


def tabulate_dataset(dataset: Dataset) -> Rows:
    record = {"dataset": dataset.name, "frequency": dataset.frequency.name, "settings": json.dumps(dataset.settings)}
    titles = dataset.settings.get("titles", {})
    groups = {name: group for group, names in dataset.settings.get("groups", {}).items() for name in names}
    described = [
        {"series": name, "title": titles.get(name), "series_group": groups.get(name)} for name in titles | groups
    ]
    return Rows().add("dataset_choices", [record]).add("dataset_series", described)


def tabulate_study_choice(name: str, study: Study | None) -> Rows:
    if not study:
        return Rows().add("study_choices", [{"study": name}])
    definition = study.definitions.get("hurst") or study.definitions["panel"]
    rows = Rows().add("study_choices", [vars(definition)], study=name)
    return rows.add("study_options", [{"cointegration": bool(study.cointegration)}], study=name)


def tabulate_definitions(study: Study) -> Rows:
    records = [{"analysis": analysis} | vars(definition) for analysis, definition in study.definitions.items()]
    return Rows().add("study_analyses", records, study=study.name)


def tabulate_watched(name: str, watched: Watched | None) -> Rows:
    definition = (
        {"formula": watched.formula, "trend": watched.trend, "settings_hash": watched.settings_hash} if watched else {}
    )
    return Rows().add("relation_choices", [{"relation": name} | definition])


def tabulate_map_choice(rules: MapRules | None) -> Rows:
    definition = {"settings": rules and rules.settings, "settings_hash": rules and rules.settings_hash}
    return Rows().add("map_choices", [definition])


def tabulate_suite_choice(name: str, suite: Suite | None) -> Rows:
    definition = {"definition": suite.definition, "suite_hash": suite.suite_hash} if suite else {}
    return Rows().add("suite_choices", [{"suite": name} | definition])


def _describe_file(file: FileRecord) -> dict[str, Any]:
    return {
        "file_id": file.file_id,
        "vintage": file.vintage,
        "file_hash": file.file_hash,
        "file_name": file.file_name,
        "origin": file.origin,
    }


def tabulate_file(vintage: Vintage) -> Rows:
    """The file's record, and every observation and transformation code."""
    rows, file, table = Rows(), vintage.file, vintage.table
    assert table.months
    n, p = table.values.shape
    extent = {"first_month": table.months[0], "last_month": table.months[-1], "n_series": p}
    rows.add("files", [_describe_file(file) | extent], is_reissue=file.is_reissue, is_inferred=file.is_inferred)
    values = pa.array(table.values.ravel(order="F"), from_pandas=True)
    columns = {
        "series": table.names,
        "published_as": table.published_names,
        "series_group": [table.dataset.group_of.get(name) for name in table.names],
        "transform_code": table.codes,
        "levels": pa.ListArray.from_arrays(np.arange(p + 1, dtype=np.int32) * n, values),
    }
    return rows.add_columns("file_series", columns, file_id=file.file_id)
