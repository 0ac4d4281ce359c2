"""The data set that a database follows."""

import json
from dataclasses import replace

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.known import DATASETS
from hurstwatch.storage.connection import Connection
from hurstwatch.tables.frequency import MONTHLY, QUARTERLY


def read_dataset(connection: Connection) -> Dataset:
    ((name, frequency, settings),) = connection.execute("SELECT dataset, frequency, settings FROM dataset").fetchall()
    seen = connection.execute("SELECT series FROM file_series UNION SELECT published_as FROM file_series").fetchall()
    rows = QUARTERLY if frequency == QUARTERLY.name else MONTHLY
    return replace(DATASETS[name], frequency=rows, seen=frozenset(name for (name,) in seen)).adapt(json.loads(settings))
