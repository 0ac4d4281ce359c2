"""From bytes to text."""

import codecs
import re

from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.options import Options

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WESTERN = "windows-1252"
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]")
"""Accented letters hardly come three in a row, and Windows-1252 leaves five bytes unused."""
_COMMON_LETTERS = {
    "cp932": ("Shift-JIS", rb"[\x81-\x98][\x40-\xfc]"),
    "cp949": ("Korean EUC-KR", rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]"),
    "gbk": ("Chinese GBK", rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp1251": ("Cyrillic Windows-1251", rb"[\xc0-\xff]"),
    "cp950": ("Chinese Big5", rb"[\xa1-\xc6][\x40-\x7e\xa1-\xfe]"),
}
"""Each encoding's usual name, and the bytes of its everyday letters."""


def decode(content: bytes, options: Options, notes: list[str]) -> str:
    encoding = options.encoding or _find_unicode(content)
    try:
        text = content.decode(encoding)
    except (UnicodeError, LookupError) as error:
        if options.encoding:
            raise FormatError(f"--encoding: the file is not in {encoding}. Name another, or leave it out.") from error
        if encoding != "utf-8":
            raise FormatError("The file is not text, or its UTF-16 text is cut off. Save it again as CSV.") from error
        text = _decode_legacy(content.removeprefix(codecs.BOM_UTF8), options, notes)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise FormatError("The file is not text, or is damaged. Give a CSV, xlsx, Parquet or Stata file.")
    return text


def _find_unicode(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start.count(0) > len(start) / 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"


def _decode_legacy(content: bytes, options: Options, notes: list[str]) -> str:
    """Nothing in a file names an encoding from before Unicode, so the guess is always told."""
    if options.verbatim or b"\0" in content:
        return content.decode(_WESTERN, errors="replace")
    sample = content[:100_000]
    encoding = _guess_script(sample) if _NOT_WESTERN.search(sample) else _WESTERN
    name = _COMMON_LETTERS[encoding][0] if encoding in _COMMON_LETTERS else "Windows-1252"
    notes.append(
        f"Warning: the file is not UTF-8, and was read as {name}. "
        "If its names are garbled, give --encoding, such as cp1250, cp1253, euc-jp or gbk."
    )
    return content.decode(encoding, errors="replace")


def _guess_script(sample: bytes) -> str:
    """The encoding whose everyday letters explain most of the bytes beyond ASCII, if it explains nearly all."""

    def count_high(data: bytes) -> int:
        return len(re.findall(rb"[\x80-\xff]", data))

    unexplained = {
        encoding: count_high(re.sub(letters, b"", sample))
        for encoding, (_, letters) in _COMMON_LETTERS.items()
        if "\ufffd" not in sample.decode(encoding, errors="replace")[:-1]  # the sample may end inside a letter
    }
    best = min(unexplained, key=unexplained.__getitem__, default=None)
    return best if best and unexplained[best] <= count_high(sample) / 5 else _WESTERN
