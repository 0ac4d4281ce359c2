"""What can be told of a file before it is parsed: its size, and whether it is some other kind of file."""

import re

from hurstwatch.tables.errors import FormatError

MAX_FILE_BYTES = 100 * 2**20
MAX_CELLS = 10_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 50_000

_AS_CSV = "Export the table as CSV."
_OTHER_KINDS = {
    rb"\xd0\xcf\x11\xe0": "an old (.xls) or encrypted Excel file. Save it as .xlsx or CSV.",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "a compressed file. Unpack it first.",
    rb"%PDF-": "a PDF document. Download the data as CSV or xlsx.",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture. Download the data as CSV or xlsx.",
    rb"\{\\rtf": "rich text (RTF). Save it as plain text.",
    rb"version https://git-lfs": "a Git LFS pointer, not the data. Fetch the file with `git lfs pull`.",
    rb'(\xef\xbb\xbf)?\s*(\[\s*)?(\{\s*"|\[\s*\[)': "JSON. Download the data as CSV.",
    rb"SQLite format 3|.{8}DUCK.\0": f"a database. {_AS_CSV}",
    rb"ARROW1|FEA1": f"a Feather file. {_AS_CSV}",
    rb"\x89HDF|MATLAB \d\.\d MAT": f"an HDF5 or MATLAB file. {_AS_CSV}",
    rb"RD[AX][23]\n|X\n\0\0": f"an R data file. {_AS_CSV}",
    rb"\$FL[23]@": f"an SPSS file. {_AS_CSV}",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*": f"a SAS file. {_AS_CSV}",
    rb"New MicroTSP Workfile|EViews File": f"an EViews workfile. {_AS_CSV}",
    rb"\x93NUMPY|\x80[\x04\x05]\x95": f"a NumPy or pickle file. {_AS_CSV}",
}


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise FormatError(
            f"The file holds {size / 2**20:,.0f} MiB, beyond the limit of {MAX_FILE_BYTES // 2**20} MiB. "
            "A vintage is usually about 1 MiB: check that this is the right file."
        )


def check_unpacked_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise FormatError(
            f"Unpacked, the table is beyond the limit of {MAX_FILE_BYTES // 2**20} MiB. "
            "Keep fewer rows, and leave out columns of long text."
        )


def check_extent(*, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    limits = {"rows": (rows, MAX_ROWS), "cells": (max(cells, rows * columns), MAX_CELLS)}
    for what, (count, limit) in (limits | {"columns": (columns, MAX_COLUMNS)}).items():
        if count > limit:
            raise FormatError(f"The table is beyond the limit of {limit:,} {what}, empty ones included. Keep fewer.")


def is_html(content: bytes) -> bool:
    return bool(
        re.match(rb"(?i)[\s\xef\xbb\xbf\xff\xfe]*<(!|\?xml|html|head|body)", content[:2000].replace(b"\0", b""))
    )


def refuse_other_kinds(content: bytes) -> None:
    """Name a kind of file that holds no table that we can read."""
    for signature, kind in _OTHER_KINDS.items():
        if re.match(signature, content[:200], re.S):
            raise FormatError(f"This is {kind}")
    if re.match(rb"(?i)[\s\xef\xbb\xbf]*<\?xml", content[:200]) and b"html" not in content[:2000].lower():
        raise FormatError("Line 1: this is XML, not a table. Download the data as CSV or xlsx.")
    if is_html(content):
        raise FormatError(
            "Line 1: this is an HTML page, not data. Sites send one in place of a missing file: "
            "download the file again from its link on the index page."
        )
