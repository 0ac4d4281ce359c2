"""The data sets, and which of them a file is."""

from typing import TYPE_CHECKING

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.datasets.fred_qd import FRED_QD
from hurstwatch.datasets.own import OWN
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frequency import QUARTERLY

if TYPE_CHECKING:  # every query imports this module, and needs no reader
    from hurstwatch.tables.frame import Frame

DATASETS = {dataset.name: dataset for dataset in (FRED_MD, FRED_QD, OWN)}
"""In the order of preference, for a source that holds several."""

DEFAULT = FRED_MD

CATALOGUED = frozenset(name for dataset in DATASETS.values() for name in dataset.group_of)
SPREADS = frozenset(name for dataset in DATASETS.values() for name in dataset.spreads)
"""Of any data set, for a table that could be a part of any."""


class ForeignFileError(FormatError):
    """A sound file, but of another data set than the database follows."""


def is_catalogued(name: str) -> bool:
    return any(dataset.spell(name) in CATALOGUED for dataset in DATASETS.values())


def recognise(frame: "Frame") -> Dataset:
    """By many of the Fed's names; or by its layout, with a few of them. Any other table is a user's own."""
    sheet = frame.sheet
    candidate = FRED_QD if frame.frequency == QUARTERLY else FRED_MD
    known = candidate.group_of.keys() & set(map(candidate.spell, sheet.names))
    is_marked = bool(sheet.codes) or "sasdate" in sheet.labels
    is_mostly_known = 2 * sum(candidate.spell(name) in known and not name.islower() for name in sheet.names) > len(
        sheet.names
    )
    if len(known) >= 50 or (is_marked and (is_mostly_known or len(known & set(candidate.usual)) >= 2)):
        return candidate
    return OWN


def refuse_foreign(frame: "Frame", dataset: Dataset) -> None:
    """A file belongs if it is recognised, or has the series of those before it: format 2 took any monthly table."""
    found, names = recognise(frame), frame.sheet.names
    share_seen = len(dataset.seen.intersection(names)) / len(names)
    is_recognised = found.name == dataset.name and bool(found.catalogue or share_seen)
    if frame.frequency != dataset.frequency or not (is_recognised or share_seen > 0.8):
        what = found.title if found.catalogue else f"a {frame.frequency.name} table of other series"
        raise ForeignFileError(
            f"It is {what}, and this database follows {dataset.title} ({dataset.frequency.name}). A database follows "
            f"one data set: give such files a new --db, with --dataset {found.name}."
        )
