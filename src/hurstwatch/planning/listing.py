"""Which of a source's files a run looks at."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from hurstwatch.fredmd.errors import FormatError, SourceError
from hurstwatch.fredmd.months import add_months
from hurstwatch.fredmd.site import is_url, list_site
from hurstwatch.fredmd.sources import Offer, list_path
from hurstwatch.fredmd.table import find_last_month, read_monthly
from hurstwatch.fredmd.vintage import FileRecord
from hurstwatch.planning.request import Request
from hurstwatch.storage.connection import connect, locate
from hurstwatch.storage.inventory import Inventory
from hurstwatch.storage.originals import hash_content, read_original
from hurstwatch.storage.workspace import locate_workspace
from hurstwatch.studies.results import VintageResults

Files = dict[FileRecord, Callable[[], bytes]]
"""Files, each with a way to read it again when a worker is free. Of a vintage's files of equal rank, the last wins."""


def list_database(request: Request, source: Inventory, inventory: Inventory, resources: ExitStack) -> Files:
    """Another database's originals, under their first provenance, each vintage's current file last."""
    connection = resources.enter_context(connect(request.source))
    newest = max(source.current, default=date.min)
    return {
        file: partial(read_original, connection, str(file.file_hash))
        for file in sorted(source.files.values(), key=lambda file: file in source.current.values())
        if file.vintage and request.covers(file.vintage, newest, inventory)
    }


def list_source(request: Request, inventory: Inventory, resources: ExitStack, refused: list[VintageResults]) -> Files:
    """The files that a site, folder, ZIP or file offers within the request's range, hashed and dated.

    Those that cannot be read or dated are added to `refused`.
    """
    if is_url(request.source):
        offers = _list_site(request, inventory, resources)
    else:
        offers = list_path(Path(request.source), resources)

    # A file whose name gives no vintage has to be read before anything can be said of it.
    undated = {file: o.read for o in offers if not o.vintage and (file := _identify(o, inventory, refused))}
    offered = [offer.vintage for offer in offers] + [file.vintage for file in undated]
    newest = max(filter(None, offered), default=date.min)

    def is_wanted(vintage: date | None) -> bool:
        return vintage is not None and request.covers(vintage, newest, inventory)

    plain = {file: read for file, read in undated.items() if is_wanted(file.vintage)}
    reissues: Files = {}
    reissued = set()  # a re-issue stands for its vintage's other files, unless it has been refused before
    for offer in offers:
        if offer.is_reissue and is_wanted(offer.vintage):
            if file := _identify(offer, inventory, refused):
                reissues[file] = offer.read
            if not file or file.file_id not in inventory.rejections:
                reissued.add(offer.vintage)
    for offer in offers:
        is_needed = not offer.is_reissue and offer.vintage not in reissued and is_wanted(offer.vintage)
        if is_needed and (file := _identify(offer, inventory, refused)):
            plain[file] = offer.read
    files = plain | reissues
    last_names = {file.file_id: file for file in files}  # the same bytes can come under several names
    return {file: files[file] for file in last_names.values()}


def _list_site(request: Request, inventory: Inventory, resources: ExitStack) -> list[Offer]:
    def lacks(vintage: date, newest: date) -> bool:
        return vintage not in inventory.current and request.covers(vintage, newest, inventory)

    offers = list_site(request.source, locate_workspace(locate(request.db)) / "downloads", lacks, resources)
    if request.command == "backfill":
        return offers
    # A re-issue gets a new address. Only the newest vintage is fetched again, in case it changed in place.
    newest = max(inventory.current, default=None)
    seen = {file.origin for file in inventory.files.values() if file.vintage != newest}
    superseded = {offer.vintage for offer in offers if offer.is_reissue and offer.origin in seen}
    return [o for o in offers if o.origin not in seen and (o.is_reissue or o.vintage not in superseded)]


def _identify(offer: Offer, inventory: Inventory, refused: list[VintageResults]) -> FileRecord | None:
    """Hash the file, and date it by its last month if its name does not."""
    file, content = FileRecord(offer.vintage, None, offer.name, offer.origin, offer.is_reissue), None
    try:
        content = offer.read()
        file = replace(file, file_hash=hash_content(content))
        if not file.vintage:
            vintage = next((f.vintage for f in inventory.files.values() if f.file_hash == file.file_hash), None)
            file = replace(file, vintage=vintage or _infer_vintage(content), is_reissue=False, is_inferred=True)
    except (SourceError, FormatError) as error:
        refused.append(VintageResults(file, content, failure=str(error)))
        return None
    return file


def _infer_vintage(content: bytes) -> date:
    table = read_monthly(content)
    if not table.is_fred_md:
        raise FormatError("Its name gives no vintage, and its series are not FRED-MD's. If it is one, name it YYYY-MM.")
    return add_months(find_last_month(table), 1)
