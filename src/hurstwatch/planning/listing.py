"""Which of a source's files a run looks at, and in what order: of a vintage's files of equal rank, the last wins."""

from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from hurstwatch.base.months import add_months
from hurstwatch.datasets.table import find_last_month, read_monthly
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.planning.inventory import Inventory
from hurstwatch.planning.request import Request
from hurstwatch.sources.errors import SourceError
from hurstwatch.sources.folders import Files, list_path
from hurstwatch.sources.site import is_url, list_site
from hurstwatch.stages.results import VintageResults
from hurstwatch.storage.connection import connect, locate
from hurstwatch.storage.originals import hash_content, read_original
from hurstwatch.storage.workspace import locate_workspace
from hurstwatch.tables.errors import FormatError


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
        listed = _list_site(request, inventory, resources)
    else:
        listed = list_path(Path(request.source), resources)

    # A file whose name gives no vintage has to be read before anything can be said of it.
    undated = _identify({file: read for file, read in listed.items() if not file.vintage}, inventory, refused)
    newest = max((file.vintage for file in listed | undated if file.vintage), default=date.min)

    def is_wanted(file: FileRecord) -> bool:
        return file.vintage is not None and request.covers(file.vintage, newest, inventory)

    wanted = [file for file in listed if is_wanted(file)]
    reissues = _identify({file: listed[file] for file in wanted if file.is_reissue}, inventory, refused)
    # A re-issue, even one that cannot be read now, stands for its vintage's other files unless it was refused before.
    reissued = {file.vintage for file in reissues if file.file_id not in inventory.rejections}
    reissued |= {results.file.vintage for results in refused if results.file.is_reissue}
    plain = {file: listed[file] for file in wanted if not file.is_reissue and file.vintage not in reissued}

    files = {file: read for file, read in undated.items() if is_wanted(file)}
    files |= _identify(plain, inventory, refused) | reissues
    last_names = {file.file_id: file for file in files}  # the same bytes can come under several names
    return {file: files[file] for file in last_names.values()}


def _list_site(request: Request, inventory: Inventory, resources: ExitStack) -> Files:
    def lacks(vintage: date, newest: date) -> bool:
        return vintage not in inventory.current and request.covers(vintage, newest, inventory)

    files = list_site(request.source, locate_workspace(locate(request.db)) / "downloads", lacks, resources)
    if request.command == "backfill":
        return files
    # A re-issue gets a new address. Only the newest vintage is fetched again, in case it changed in place.
    newest = max(inventory.current, default=None)
    seen = {file.origin for file in inventory.files.values() if file.vintage != newest}
    superseded = {file.vintage for file in files if file.is_reissue and file.origin in seen}
    unseen = [file for file in files if file.origin not in seen]
    return {file: files[file] for file in unseen if file.is_reissue or file.vintage not in superseded}


def _identify(files: Files, inventory: Inventory, refused: list[VintageResults]) -> Files:
    """Hash each file, and date it by its last month if its name does not."""
    identified = {}
    for unread, read in files.items():
        file, content = unread, None
        try:
            content = read()
            file = replace(file, file_hash=hash_content(content))
            if not file.vintage:
                vintage = next((f.vintage for f in inventory.files.values() if f.file_hash == file.file_hash), None)
                file = replace(file, vintage=vintage or _infer_vintage(content), is_reissue=False, is_inferred=True)
            identified[file] = read
        except (SourceError, FormatError) as error:
            refused.append(VintageResults(file, content, failure=str(error)))
    return identified


def _infer_vintage(content: bytes) -> date:
    table = read_monthly(content)
    if not table.is_fred_md:
        raise FormatError("Its name gives no vintage, and its series are not FRED-MD's. If it is one, name it YYYY-MM.")
    return add_months(find_last_month(table), 1)
