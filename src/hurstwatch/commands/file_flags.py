"""The flags of the commands that compute on one file."""

import argparse
import calendar
import re
from datetime import date
from pathlib import Path

from hurstwatch.commands.flags import Parser, read_whole


def _read_period(text: str) -> tuple[date, date]:
    """The first and the last day of a year, quarter, month or day."""
    try:
        match = re.fullmatch(r"(\d{4})(?:-?[Qq]([1-4])|-(\d\d?)(?:-(\d\d))?)?", text.strip())
        if not match:
            raise ValueError
        year, quarter, month, day = int(match[1]), int(match[2] or 0), match[3], match[4]
        first, last = (3 * quarter - 2, 3 * quarter) if quarter else (int(month or 1), int(month or 12))
        return date(year, first, int(day or 1)), date(year, last, int(day or calendar.monthrange(year, last)[1]))
    except ValueError as error:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a month or other date: write it as YYYY-MM, or as 2018, 2018Q1 or 2018-03-31"
        ) from error


def _read_first_day(text: str) -> date:
    return _read_period(text)[0]


def _read_last_day(text: str) -> date:
    return _read_period(text)[1]


def _read_encoding(text: str) -> str:
    try:
        "".encode(text)
    except (LookupError, ValueError) as error:
        raise argparse.ArgumentTypeError(f"{text!r} is no known encoding: try cp1250, shift-jis or gbk") from error
    return text


def _read_date_format(text: str) -> str:
    """DD/MM/YYYY and the like only give the order."""
    order = "".join(dict.fromkeys(filter(str.isalpha, text.lower())))
    if "%" in text or text == "none":
        return text
    if order not in ("dmy", "mdy", "ymd"):
        raise argparse.ArgumentTypeError(f"{text!r} must be dmy, mdy, ymd, none, or a format such as %d.%m.%Y")
    return order


def add_file(
    parser: Parser, usual: str = "the paper's 14 from a FRED file, else all", forms: tuple[str, ...] = ("table", "json")
) -> None:
    add = parser.add_argument
    add("file", type=Path, help="CSV, xlsx, Parquet or Stata, with series in levels")
    add("--series", metavar="A,B", help=f"names, a FRED file's groups, or all (default: {usual})")
    add("--from", dest="since", type=_read_first_day, metavar="DATE", help="first date to use, written as for --until")
    add("--until", type=_read_last_day, metavar="DATE", help="last date to use: 2018-01, 2018, 2018Q1 or 2018-01-31")
    add("--logs", action="store_true", help="take logarithms first")
    add("--format", choices=forms, default="table")
    add = parser.add_argument_group(
        "reading the file", "Each is worked out from the file unless it is given."
    ).add_argument
    add("--date-format", type=_read_date_format, metavar="F", help="dmy, mdy, ymd, a format like %%d.%%m.%%Y, or none")
    add("--header-row", type=read_whole(0), metavar="LINE", help="the line with the names; 0 if there is none")
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--encoding", type=_read_encoding, metavar="NAME", help="of a text file, such as cp1250 or shift-jis")
    add("--missing", action="append", default=[], metavar="MARK", help="a mark or number for no value; repeatable")
