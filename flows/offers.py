"""Which of a source's files a run looks at, and which of those are new."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path

from hurstwatch.fredmd.errors import FormatError, SourceError
from hurstwatch.fredmd.months import add_months, parse_month
from hurstwatch.fredmd.site import is_url, list_site
from hurstwatch.fredmd.sources import Offer, list_path
from hurstwatch.fredmd.table import read_monthly
from hurstwatch.storage.connection import connect
from hurstwatch.storage.inventory import FileRecord, Inventory, read_inventory
from hurstwatch.storage.originals import hash_content, read_original


@dataclass(frozen=True)
class Scope:
    """The vintages that a run is after: a range, or (`only_new`) those beyond the store's newest."""

    only_new: bool = False
    first: date = date.min
    last: date = date.max

    @classmethod
    def between(cls, first: str | None, last: str | None) -> "Scope":
        return cls(first=parse_month(first) if first else date.min, last=parse_month(last) if last else date.max)

    def covers(self, vintage: date, newest_offered: date, inventory: Inventory) -> bool:
        if not self.only_new:
            return self.first <= vintage <= self.last
        if vintage in inventory.current or vintage in inventory.wanted_again:
            return True
        return vintage > max(inventory.current) if inventory.current else vintage == newest_offered


@dataclass(frozen=True)
class Arrival:
    """A file that the store does not hold as accepted. Its bytes are read again when a worker is free."""

    file: FileRecord
    read: Callable[[], bytes]


@dataclass
class Harvest:
    """A source, sorted: new files, those stored already, and those that could not be read or dated."""

    arrivals: list[Arrival] = field(default_factory=list)
    known: list[FileRecord] = field(default_factory=list)
    preferred: set[str] = field(default_factory=set)  # a source database's current files
    unreadable: list[tuple[FileRecord, str, bytes | None]] = field(default_factory=list)


def is_database(source: str) -> bool:
    try:
        with Path(source).expanduser().open("rb") as file:
            return file.read(12)[8:] == b"DUCK"
    except OSError:
        return False


def _list_stored(source: str, harvest: Harvest, resources: ExitStack) -> list[Arrival]:
    """Another database's originals, under their first provenance, each vintage's current file last."""
    connection = resources.enter_context(connect(source))
    stored = read_inventory(connection)
    harvest.preferred = {file.file_id for file in stored.current.values()}
    files = sorted(stored.files.values(), key=lambda file: file.file_id in harvest.preferred)
    return [Arrival(file, partial(read_original, connection, str(file.file_hash))) for file in files]


def _list_offers(source: str, scope: Scope, inventory: Inventory, workspace: Path, resources: ExitStack) -> list[Offer]:
    if not is_url(source):
        return list_path(Path(source), resources)

    def lacks(vintage: date, newest: date) -> bool:
        return vintage not in inventory.current and scope.covers(vintage, newest, inventory)

    offers = list_site(source, workspace / "downloads", lacks, resources)
    if not scope.only_new:
        return offers
    # A re-issue gets a new address. Only the newest vintage is fetched again, in case it changed in place.
    newest = max(inventory.current, default=None)
    seen = {file.origin for file in inventory.files.values() if file.vintage != newest}
    superseded = {offer.vintage for offer in offers if offer.is_reissue and offer.origin in seen}
    return [o for o in offers if o.origin not in seen and (o.is_reissue or o.vintage not in superseded)]


def _infer_vintage(content: bytes) -> date:
    table = read_monthly(content)
    if not (table.is_fred_md and table.months):
        raise FormatError("Its name gives no vintage, and its series are not FRED-MD's. If it is one, name it YYYY-MM.")
    return add_months(table.months[-1], 1)


def _inspect(offer: Offer, inventory: Inventory, harvest: Harvest) -> Arrival | None:
    """Hash the file, and date it by its last month if its name does not."""
    file, content = FileRecord(offer.vintage, None, offer.name, offer.origin, offer.is_reissue), None
    try:
        content = offer.read()
        file = replace(file, file_hash=hash_content(content))
        if not file.vintage:
            vintage = next((f.vintage for f in inventory.files.values() if f.file_hash == file.file_hash), None)
            file = replace(file, vintage=vintage or _infer_vintage(content), is_reissue=False, is_inferred=True)
    except (SourceError, FormatError) as error:
        harvest.unreadable.append((file, str(error), content))
        return None
    return Arrival(file, offer.read)


def gather(source: str, scope: Scope, inventory: Inventory, workspace: Path, resources: ExitStack) -> Harvest:
    """Read what the source has within the scope. Of a vintage's files of equal rank, the last wins."""
    harvest = Harvest()
    offers = [] if is_database(source) else _list_offers(source, scope, inventory, workspace, resources)
    found = _list_stored(source, harvest, resources) if is_database(source) else []
    found += filter(None, (_inspect(offer, inventory, harvest) for offer in offers if not offer.vintage))
    newest = max(filter(None, [*(o.vintage for o in offers), *(a.file.vintage for a in found)]), default=date.min)
    found = [a for a in found if a.file.vintage and scope.covers(a.file.vintage, newest, inventory)]

    reissued = set()  # a re-issue stands for its vintage's other files, unless it has been refused before
    for offer in sorted(offers, key=lambda offer: not offer.is_reissue):
        wanted = offer.vintage and scope.covers(offer.vintage, newest, inventory)
        if wanted and (offer.is_reissue or offer.vintage not in reissued):
            arrival = _inspect(offer, inventory, harvest)
            found += [arrival] if arrival else []
            if offer.is_reissue and not (arrival and arrival.file.file_id in inventory.rejections):
                reissued.add(offer.vintage)
    has_some = any(scope.first <= vintage <= scope.last for vintage in inventory.current)
    if not (found or harvest.unreadable or scope.only_new or has_some):
        raise SourceError(f"{source} has no vintage in the range asked for. Check --source, --from and --to.")
    found.sort(key=lambda arrival: arrival.file.is_reissue and not harvest.preferred)
    for arrival in {arrival.file.file_id: arrival for arrival in found}.values():
        if arrival.file.file_id in inventory.files:
            harvest.known.append(arrival.file)
        else:
            harvest.arrivals.append(arrival)
    return harvest
