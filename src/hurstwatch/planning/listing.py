"""Which of a source's files a run looks at, and in what order: of a vintage's files of equal rank, the last wins."""

from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from hurstwatch.base.months import add_months, find_loose_vintage
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.fred_md import INDEX_URL
from hurstwatch.datasets.known import DEFAULT
from hurstwatch.datasets.table import parse_vintage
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


def list_source(
    request: Request, dataset: Dataset | None, inventory: Inventory, resources: ExitStack, refused: list[VintageResults]
) -> Files:
    """The files that a site, folder, ZIP or file offers within the request's range, hashed and dated.

    Those that cannot be read or dated are added to `refused`.
    """
    if is_url(request.source):
        listed = _list_site(request, dataset or DEFAULT, inventory, resources)
    else:
        listed = list_path(Path(request.source), resources)

    # A file whose name gives no vintage has to be read before anything can be said of it.
    undated = _identify({file: read for file, read in listed.items() if not file.vintage}, dataset, inventory, refused)
    newest = max((file.vintage for file in listed | undated if file.vintage), default=date.min)

    def is_wanted(file: FileRecord) -> bool:
        return file.vintage is not None and request.covers(file.vintage, newest, inventory)

    wanted = [file for file in listed if is_wanted(file)]
    reissues = _identify({file: listed[file] for file in wanted if file.is_reissue}, dataset, inventory, refused)
    # A re-issue, even one that cannot be read now, stands for its vintage's other files unless it was refused before.
    reissued = {file.vintage for file in reissues if file.file_id not in inventory.rejections}
    reissued |= {results.file.vintage for results in refused if results.file.is_reissue}
    plain = {file: listed[file] for file in wanted if not file.is_reissue and file.vintage not in reissued}

    files = {file: read for file, read in undated.items() if is_wanted(file)}
    files |= _identify(plain, dataset, inventory, refused) | reissues
    last_names = {file.file_id: file for file in files}  # the same bytes can come under several names
    return {file: files[file] for file in last_names.values()}


def _list_site(request: Request, dataset: Dataset, inventory: Inventory, resources: ExitStack) -> Files:
    def lacks(vintage: date, newest: date) -> bool:
        return vintage not in inventory.current and request.covers(vintage, newest, inventory)

    if not dataset.site and request.source == INDEX_URL:
        raise SourceError(f"This database follows {dataset.title}, which no site offers. Give --source its folder.")
    files = list_site(request.source, dataset, locate_workspace(locate(request.db)) / "downloads", lacks, resources)
    if request.command == "backfill":
        return files
    # A re-issue gets a new address. Only the newest vintage is fetched again, in case it changed in place.
    newest = max(inventory.current, default=None)
    seen = {file.origin for file in inventory.files.values() if file.vintage != newest}
    superseded = {file.vintage for file in files if file.is_reissue and file.origin in seen}
    unseen = [file for file in files if file.origin not in seen]
    return {file: files[file] for file in unseen if file.is_reissue or file.vintage not in superseded}


def _identify(files: Files, dataset: Dataset | None, inventory: Inventory, refused: list[VintageResults]) -> Files:
    """Hash each file, and date it if the usual forms of a name do not."""
    identified = {}
    for unread, read in files.items():
        file, content = unread, None
        try:
            content = read()
            file = replace(file, file_hash=hash_content(content))
            file = file if file.vintage else _date(file, content, dataset, inventory)
            identified[file] = read
        except (SourceError, FormatError) as error:
            refused.append(VintageResults(file, content, failure=str(error)))
    return identified


def _date(file: FileRecord, content: bytes, dataset: Dataset | None, inventory: Inventory) -> FileRecord:
    """A published file is dated by its last row, if the lag is fixed: a day in its name is that of its download."""
    if not (dataset or parse_vintage(content).dataset).site and (named := find_loose_vintage(file.file_name)):
        return replace(file, vintage=named)
    vintage = next((known.vintage for known in inventory.files.values() if known.file_hash == file.file_hash), None)
    if not vintage:
        table = parse_vintage(content)
        fewest, most = table.dataset.lag
        if not table.dataset.site or fewest != most or (dataset and dataset.name != table.dataset.name):
            raise FormatError("Its name gives no vintage, and its rows cannot tell. If it is one, name it YYYY-MM.")
        vintage = add_months(table.end, most)
    return replace(file, vintage=vintage, is_reissue=False, is_inferred=True)
