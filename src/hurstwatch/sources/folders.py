"""The vintage files in a folder, a ZIP or one file."""

import lzma
import os
import zipfile
import zlib
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path, PurePosixPath

from hurstwatch.base.months import find_vintage, is_reissue
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.sources.errors import SourceError
from hurstwatch.tables.content import MAX_FILE_BYTES, check_file_size

MAX_ZIP_BYTES = 2**30
MAX_ZIP_MEMBERS = 5000
MAX_ZIP_UNPACKED_BYTES = 4 * 2**30
MAX_OUTSIZE_BYTES = 100 * 2**20
MAX_UNDATED_BYTES = 400 * 2**20

_LARGEST_VINTAGE = 16 * 2**20
_TIGHTEST_PACKING = 20
"""A member beyond either is outsize. Real vintages have up to 1.4 MiB, and pack less than 10 to 1."""

WORKSPACE_SUFFIX = ".hurstwatch"
"""Ends the name of the product's own folder beside a database, which is never searched for vintages."""

Files = dict[FileRecord, Callable[[], bytes]]
"""Files, each with a way to read it, which raises SourceError or FormatError when the file cannot be had."""


@dataclass
class _Allowance:
    """What the ZIPs of one source have claimed so far. A small ZIP can stand for gigabytes, and a folder for many."""

    outsize: int = 0
    undated: int = 0

    def claim(self, origin: str, tables: dict[zipfile.ZipInfo, str]) -> None:
        outsize, undated = self.outsize, self.undated
        for member, name in tables.items():
            if member.file_size > MAX_FILE_BYTES:
                continue  # is refused by itself, unread
            if member.file_size > min(_LARGEST_VINTAGE, _TIGHTEST_PACKING * member.compress_size):
                outsize += member.file_size
            if not find_vintage(name):
                undated += member.file_size
        if outsize > MAX_OUTSIZE_BYTES:
            raise SourceError(
                f"{origin} holds tables far larger than a vintage: over {_LARGEST_VINTAGE // 2**20} MiB each, or "
                f"packed over {_TIGHTEST_PACKING} to 1. They unpack to {(outsize - self.outsize) / 2**20:,.0f} MiB; "
                f"the limit is {MAX_OUTSIZE_BYTES // 2**20} MiB for all of a source's ZIPs. "
                "Check that this is the right file, or unpack the vintages and give --source their folder."
            )
        if undated > MAX_UNDATED_BYTES:
            raise SourceError(
                f"{origin} holds {(undated - self.undated) / 2**20:,.0f} MiB of tables whose names give no vintage; "
                f"the limit is {MAX_UNDATED_BYTES // 2**20} MiB for all of a source's ZIPs. Name them YYYY-MM.csv."
            )
        self.outsize, self.undated = outsize, undated


def read_file(path: Path) -> bytes:
    try:
        check_file_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)  # a pipe states no size
    except OSError as error:
        raise SourceError(f"Cannot read {path}: {error.strerror}. Check the path and its permissions.") from error


def _printable(text: str) -> str:
    """File names can hold bytes that are no UTF-8, which no database takes as text."""
    return text.encode(errors="backslashreplace").decode()


def list_file(name: str, origin: str, read: Callable[[], bytes]) -> Files:
    """One file, as far as its name tells: it has no hash until it is read."""
    return {FileRecord(find_vintage(name), None, _printable(name), _printable(origin), is_reissue(name)): read}


def list_unreadable(name: str, origin: str, vintage: date | None, error: Exception) -> Files:
    """A file that stands for something unreadable, so that it is reported and stops nothing else."""

    def fail() -> bytes:
        raise error

    return {FileRecord(vintage, None, _printable(name), _printable(origin)): fail}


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


def list_zip(path: Path, origin: str, resources: ExitStack, allowance: _Allowance | None = None) -> Files:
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
    paths = {member: PurePosixPath(member.filename.replace("\\", "/")) for member in members if not member.is_dir()}
    tables = {member: inner.name for member, inner in paths.items() if _is_table(inner) and not _is_hidden(inner)}
    (allowance or _Allowance()).claim(origin, tables)
    files: Files = {}
    for member, name in tables.items():
        place = f"{origin}!{member.filename}"
        if archive.getinfo(member.filename) is not member:  # a ZIP that was added to can hold a name twice
            place += f" at byte {member.header_offset}"
        files |= list_file(name, place, partial(_read_member, archive, member))
    return files


def _find_files(top: Path) -> list[Path]:
    """The files in and below a folder, each once and by its path without links if it has one.

    Links are followed, except to a folder above `top`. A file with two names of different meaning keeps both.
    """
    searched = {str(parent) for parent in top.resolve().parents}
    files: dict[tuple[str, date | None, bool], Path] = {}
    waiting = deque([top])
    while waiting:
        path = waiting.popleft()
        real = os.path.realpath(path)
        if not os.path.isdir(real):  # noqa: PTH112 - Path.is_dir raises where a link leads to a locked folder
            if _is_table(path) or path.suffix.lower() == ".zip":
                files.setdefault((real, find_vintage(path.name), is_reissue(path.name)), path)
        elif real not in searched:
            searched.add(real)
            children = sorted(child for child in path.glob("*") if not _is_hidden(Path(child.name)))
            waiting.extendleft(child for child in children if not child.is_symlink())
            waiting.extend(child for child in children if child.is_symlink())
    return sorted(files.values())


def _list_folder(folder: Path, resources: ExitStack) -> Files:
    files: Files = {}
    allowance = _Allowance()
    for path in _find_files(folder):
        if path.suffix.lower() == ".zip":
            try:
                files |= list_zip(path, str(path), resources, allowance)
            except SourceError as error:
                files |= list_unreadable(path.name, str(path), None, error)
        else:
            files |= list_file(path.name, str(path), partial(read_file, path))
    return files


def list_path(path: Path, resources: ExitStack) -> Files:
    """The files of a folder (with its subfolders and ZIPs) or a ZIP, or the one file. `resources` keeps ZIPs open."""
    path = path.expanduser().absolute()
    if path.is_dir():
        files = _list_folder(path, resources)
    elif not path.exists():
        raise SourceError(f"The source {path} does not exist. Give --source a folder, a ZIP, a file or a URL.")
    elif path.suffix.lower() == ".zip":
        files = list_zip(path, str(path), resources)
    elif path.suffix.lower() in (".gz", ".xz", ".bz2", ".tar", ".tgz", ".7z", ".zst"):
        raise SourceError(f"{path} is an archive, but not a ZIP. Unpack it, and give --source the folder.")
    else:
        files = list_file(path.name, str(path), partial(read_file, path))
    if not files:
        raise SourceError(f"{path} holds no vintage: no CSV, xlsx or Parquet file is there. Check --source.")
    return files
