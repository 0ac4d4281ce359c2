"""The data set that a database follows."""

import json
from dataclasses import replace

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.known import DATASETS
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.rows import Rows
from hurstwatch.tables.frequency import MONTHLY, QUARTERLY


def read_dataset(connection: Connection) -> Dataset:
    ((name, frequency, settings),) = connection.execute("SELECT dataset, frequency, settings FROM dataset").fetchall()
    seen = connection.execute("SELECT series FROM file_series UNION SELECT published_as FROM file_series").fetchall()
    rows = QUARTERLY if frequency == QUARTERLY.name else MONTHLY
    return replace(DATASETS[name], frequency=rows, seen=frozenset(name for (name,) in seen)).adapt(json.loads(settings))


def tabulate_dataset(dataset: Dataset) -> Rows:
    record = {"dataset": dataset.name, "frequency": dataset.frequency.name, "settings": json.dumps(dataset.settings)}
    titles = dataset.settings.get("titles", {})
    groups = {name: group for group, names in dataset.settings.get("groups", {}).items() for name in names}
    described = [
        {"series": name, "title": titles.get(name), "series_group": groups.get(name)} for name in titles | groups
    ]
    return Rows().add("dataset_choices", [record]).add("dataset_series", described)
