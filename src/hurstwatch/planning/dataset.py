"""Which data set a run follows: the database's, or for a new one the request's or its files'."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from statistics import median_low, mode

from hurstwatch.base.months import count_months
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.known import DATASETS, DEFAULT, ForeignFileError
from hurstwatch.datasets.own import learn_own
from hurstwatch.datasets.table import Table, parse_vintage
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.planning.inventory import Inventory
from hurstwatch.planning.request import Request
from hurstwatch.sources.errors import SourceError
from hurstwatch.sources.folders import Files
from hurstwatch.sources.site import is_url
from hurstwatch.storage.errors import StoreError
from hurstwatch.studies.study import StudyError
from hurstwatch.tables.errors import FormatError

_SAMPLE = 7
"""About so many files show what a new database's data is like."""


def name_dataset(request: Request, inventory: Inventory, inherited: Inventory) -> Dataset | None:
    """The data set, if it is known before any file is read. A database is bound to one by its first vintage."""
    if request.dataset and request.dataset not in DATASETS:
        raise StudyError(f"There is no data set {request.dataset!r}. Choose from: {', '.join(DATASETS)}.")
    for stored, place in ((inventory, request.db), (inherited, request.source)):
        if stored.files:
            if request.dataset and request.dataset != stored.dataset.name:
                raise StudyError(
                    f"{place} follows {stored.dataset.title}, and a database follows one data set. Leave --dataset "
                    f"out, or give {request.dataset} a new --db and its own files."
                )
            return stored.dataset
    if request.dataset:
        return DATASETS[request.dataset]
    return DEFAULT if is_url(request.source) else None


def _read(files: Files, chosen: Iterable[FileRecord]) -> Iterator[tuple[FileRecord, Table]]:
    for file in chosen:
        with suppress(SourceError, FormatError, StoreError):  # it is set aside in its turn
            yield file, parse_vintage(files[file]())


def learn_dataset(named: Dataset | None, files: Files) -> Dataset:
    """For a database with no vintage yet, from a sample of the files that has each pattern of their names."""
    if named and (named.catalogue or named.seen):
        return named
    ordered = sorted(files, key=lambda file: file.label)
    patterns = {re.sub(r"\d+", "#", file.file_name): file for file in ordered}
    chosen = [*ordered[:: len(ordered) // _SAMPLE + 1], *ordered[-1:], *list(patterns.values())[:_SAMPLE]]
    sample = dict(_read(files, dict.fromkeys(chosen)))
    found = {table.dataset.name for table in sample.values()}
    dataset = named or next((known for name, known in DATASETS.items() if name in found), DEFAULT)
    if dataset.catalogue or not sample:
        return dataset
    frequency = mode(table.frequency for table in sample.values())
    sample = {file: table for file, table in sample.items() if table.frequency == frequency}
    lag = median_low(count_months(table.end, file.vintage) for file, table in sample.items() if file.vintage)
    own = learn_own(frequency, lag, min(len(table.values) for table in sample.values()))
    return replace(own, seen=frozenset(name for table in sample.values() for name in table.names))


def refuse_foreign_source(source: str, new: Files, dataset: Dataset) -> None:
    """If all that is new is of another data set, the run ends before it has changed anything."""
    refusal = None
    for file in reversed(new):
        try:
            parse_vintage(new[file](), dataset)
        except ForeignFileError as error:
            refusal = refusal or f"{source} has {file.file_name}. {error} Nothing was changed."
        except (SourceError, FormatError, StoreError):
            continue
        else:
            return
    if refusal:
        raise SourceError(refusal)
