"""The vintages on offer at the St. Louis Fed's index page, or a replica of it."""

import hashlib
import io
import re
import zipfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import quote, unquote, urldefrag, urljoin, urlsplit

from hurstwatch.base.files import replace_whole
from hurstwatch.base.months import find_vintage, find_vintages, list_months
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.sources.download import BadBodyError, BusyError, Page, Patience, download
from hurstwatch.sources.errors import SourceError
from hurstwatch.sources.folders import MAX_ZIP_BYTES, Files, list_file, list_unreadable, list_zip
from hurstwatch.tables.content import MAX_FILE_BYTES, is_html

TIMEZONE = "America/Chicago"  # St. Louis

INDEX_PATIENCE = Patience(silence=40, total=90, pauses=(0.5, 1, 2))
FILE_PATIENCE = Patience(silence=40, total=1800)

_UNDATED_ARCHIVE = [date(1999, 8, 1), date(2014, 12, 1)]
"""What historical_fred-md.zip covers. The later archive has its range in its name."""


@dataclass(frozen=True)
class _Archive:
    url: str
    vintages: list[date]


class _Links(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.targets: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.targets += [value.strip() for key, value in attrs if tag == "a" and key == "href" and value]


def is_url(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


def _get_name(url: str) -> str:
    return unquote(urlsplit(url).path).rpartition("/")[2]


def _list_links(page: Page, dataset: Dataset) -> list[str]:
    """The data set's links, from their targets: the link labelled current.csv points at a dated file."""
    parser = _Links()
    parser.feed(page.body.decode(errors="replace"))
    links = []
    for target in parser.targets:
        try:
            url = quote(urldefrag(urljoin(page.url, target)).url, safe="%/:=&?~+!$,;'@()*[]")
        except ValueError:
            continue
        if is_url(url) and (not dataset.site or dataset.site.lists(unquote(urlsplit(url).path).lower())):
            links.append(url)
    return list(dict.fromkeys(links))


def _check_csv(page: Page) -> None:
    if is_html(page.body):
        raise BadBodyError("the site sent an HTML page in its place, as it does for a missing file")
    if not page.body or not (page.sized or page.body.endswith(b"\n")):
        raise BadBodyError("the file is cut off")


def _check_zip(page: Page) -> None:
    if not zipfile.is_zipfile(io.BytesIO(page.body)):
        raise BadBodyError("the site sent " + ("an HTML page" if is_html(page.body) else "a ZIP that is cut off"))


def _download_csv(url: str) -> bytes:
    return download(url, MAX_FILE_BYTES, FILE_PATIENCE, _check_csv).body


def _locate(archive: _Archive, downloads: Path) -> Path:
    return downloads / f"{hashlib.sha256(urlsplit(archive.url).path.encode()).hexdigest()[:16]}.zip"


def _open_archive(archive: _Archive, downloads: Path, resources: ExitStack) -> Files:
    path = _locate(archive, downloads)
    if not zipfile.is_zipfile(path):
        body = download(archive.url, MAX_ZIP_BYTES, FILE_PATIENCE, _check_zip).body
        try:
            downloads.mkdir(parents=True, exist_ok=True)
            with replace_whole(path) as unfinished:
                unfinished.write_bytes(body)
        except OSError as error:
            raise SourceError(f"Could not keep {archive.url} in {downloads}: {error.strerror}.") from error

    def read_or_forget(read: Callable[[], bytes]) -> bytes:
        try:
            return read()
        except SourceError:
            path.unlink(missing_ok=True)  # so that the next run downloads it afresh
            raise

    files = list_zip(path, archive.url, resources)
    return {file: partial(read_or_forget, read) for file, read in files.items() if file.vintage}


def list_site(
    url: str, dataset: Dataset, downloads: Path, lacks: Callable[[date, date], bool], resources: ExitStack
) -> Files:
    """What the index page offers. A monthly file is downloaded when read, an archive now if it is needed.

    Args:
        downloads: where archives are kept, so that each is downloaded once.
        lacks: given a vintage and the newest on the site, whether the store is still in need of it.
    """
    try:
        links = _list_links(download(url, MAX_FILE_BYTES, INDEX_PATIENCE), dataset)
    except BusyError:
        raise
    except SourceError as error:
        raise SourceError(
            f"{error} Check the network. Without one, give --source a folder, a ZIP or a file of vintages, "
            "or try `hurstwatch demo`."
        ) from error
    files: Files = {}
    archives = []
    for link in links:
        name = _get_name(link).lower()
        if name.endswith(".csv") and find_vintage(name):
            files |= list_file(_get_name(link), link, cache(partial(_download_csv, link)))
        elif name.endswith(".zip") and re.search("historical.*" + dataset.name.replace("-", ".?"), name):
            ends = find_vintages(name) or _UNDATED_ARCHIVE
            archives.append(_Archive(link, list_months(min(ends), max(ends))))
    linked = {file.vintage for file in files if file.vintage}
    newest = max(linked.union(*(archive.vintages for archive in archives)), default=None)
    if newest is None:
        raise SourceError(
            f"The page {url} lists no vintage of {dataset.title}: the site may have changed. "
            "Give --source the new index page, or a folder of downloaded vintages."
        )
    for archive in archives:
        needed = [vintage for vintage in archive.vintages if vintage not in linked and lacks(vintage, newest)]
        if needed:
            try:
                members = _open_archive(archive, downloads, resources)
                files |= {file: read for file, read in members.items() if file.vintage not in linked}
            except SourceError as error:
                for month in needed:
                    files |= list_unreadable(_get_name(archive.url), archive.url, month, error)
    for superseded in set(downloads.glob("*")) - {_locate(archive, downloads) for archive in archives}:
        if archives:
            superseded.unlink()
    return files
