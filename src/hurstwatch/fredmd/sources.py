"""The vintage files on offer in a folder, a ZIP or one file."""

import lzma
import zipfile
import zlib
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path, PurePosixPath

from hurstwatch.fredmd.errors import SourceError
from hurstwatch.fredmd.months import find_vintage, is_reissue
from hurstwatch.fredmd.table import read_file
from hurstwatch.tables.content import check_file_size

MAX_ZIP_BYTES = 2**30
MAX_ZIP_MEMBERS = 5000
MAX_ZIP_UNPACKED_BYTES = 4 * 2**30

WORKSPACE_SUFFIX = ".hurstwatch"
"""Ends the name of the product's own folder beside a database, which is never searched for vintages."""


@dataclass(frozen=True)
class Offer:
    """A file that may hold a vintage. `read` raises SourceError or FormatError when it cannot be had."""

    name: str
    origin: str
    vintage: date | None
    is_reissue: bool
    read: Callable[[], bytes]


def _printable(text: str) -> str:
    """File names can hold bytes that are no UTF-8, which no database takes as text."""
    return text.encode(errors="backslashreplace").decode()


def make_offer(name: str, origin: str, read: Callable[[], bytes]) -> Offer:
    return Offer(_printable(name), _printable(origin), find_vintage(name), is_reissue(name), read)


def offer_failure(name: str, origin: str, vintage: date | None, error: Exception) -> Offer:
    """An offer that stands for something unreadable, so that it is reported and stops nothing else."""

    def fail() -> bytes:
        raise error

    return Offer(_printable(name), _printable(origin), vintage, False, fail)


def _is_hidden(path: PurePosixPath | Path) -> bool:
    names = [part for part in path.parts if part != ".."]
    return any(name.startswith((".", "~$", "__MACOSX")) or name.endswith(WORKSPACE_SUFFIX) for name in names)


def _is_table(path: PurePosixPath | Path) -> bool:
    suffix = path.suffix.lower()
    return suffix in (".csv", ".tsv", ".xlsx", ".parquet") or (suffix == ".txt" and bool(find_vintage(path.name)))


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    check_file_size(member.file_size)
    try:
        with archive.open(member) as file:
            return file.read(member.file_size)
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError) as error:
        raise SourceError(f"The ZIP member is damaged or encrypted ({error}). Get the ZIP again.") from error


def list_zip(path: Path, origin: str, resources: ExitStack) -> list[Offer]:
    """Members are read into memory and never unpacked, so their names decide no path."""
    try:
        if path.stat().st_size > MAX_ZIP_BYTES:
            raise SourceError(f"{origin} is beyond the limit of {MAX_ZIP_BYTES // 2**30} GiB for a ZIP. Split it.")
        archive = resources.enter_context(zipfile.ZipFile(path))
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise SourceError(f"{origin} is cut off or is not a ZIP ({error}). Get it again.") from error
    members = archive.infolist()
    unpacked = sum(member.file_size for member in members)
    if len(members) > MAX_ZIP_MEMBERS or unpacked > MAX_ZIP_UNPACKED_BYTES:
        raise SourceError(
            f"{origin} has {len(members):,} members that unpack to {unpacked / 2**30:.1f} GiB; the limits are "
            f"{MAX_ZIP_MEMBERS:,} members and {MAX_ZIP_UNPACKED_BYTES // 2**30} GiB. Split it, or give a folder."
        )
    paths = [PurePosixPath(member.filename.replace("\\", "/")) for member in members]
    return [
        make_offer(inner.name, f"{origin}!{member.filename}", partial(_read_member, archive, member))
        for member, inner in zip(members, paths, strict=True)
        if not member.is_dir() and _is_table(inner) and not _is_hidden(inner)
    ]


def _list_folder(folder: Path, resources: ExitStack) -> list[Offer]:
    offers = []
    for path in sorted(folder.rglob("*")):
        if path.is_dir() or _is_hidden(path.relative_to(folder)):
            continue
        if path.suffix.lower() == ".zip":
            try:
                offers += list_zip(path, str(path), resources)
            except SourceError as error:
                offers.append(offer_failure(path.name, str(path), None, error))
        elif _is_table(path):
            offers.append(make_offer(path.name, str(path), partial(read_file, path)))
    return offers


def list_path(path: Path, resources: ExitStack) -> list[Offer]:
    """What a folder (with its subfolders and ZIPs), a ZIP or one file offers. `resources` keeps ZIPs open."""
    path = path.expanduser().absolute()
    if path.is_dir():
        offers = _list_folder(path, resources)
    elif not path.exists():
        raise SourceError(f"The source {path} does not exist. Give --source a folder, a ZIP, a file or a URL.")
    elif path.suffix.lower() == ".zip":
        offers = list_zip(path, str(path), resources)
    elif path.suffix.lower() in (".gz", ".xz", ".bz2", ".tar", ".tgz", ".7z", ".zst"):
        raise SourceError(f"{path} is an archive, but not a ZIP. Unpack it, and give --source the folder.")
    else:
        offers = [make_offer(path.name, str(path), partial(read_file, path))]
    if not offers:
        raise SourceError(f"{path} holds no vintage: no CSV, xlsx or Parquet file is there. Check --source.")
    return offers
