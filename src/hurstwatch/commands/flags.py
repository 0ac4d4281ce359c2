"""The flags that several commands share."""

import argparse
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import TypeAlias

from hurstwatch.base.errors import HurstwatchError
from hurstwatch.base.months import parse_month

Parser = argparse.ArgumentParser
Commands: TypeAlias = "argparse._SubParsersAction[Parser]"


class UsageError(HurstwatchError, ValueError):
    """The call is wrong in a way that argparse cannot see."""

    exit_status = 2


def read_month(text: str) -> date:
    try:
        return parse_month(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def read_whole(least: int, most: int = 2**62) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(
                f"{text!r} must be a whole number from {least}" + f" to {most}" * (most < 2**62)
            )
        return int(text)

    return read


def read_numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r} must be numbers with commas between, such as 0.3,0.6") from error


def read_octaves(text: str) -> tuple[int, ...]:
    return tuple(map(read_whole(1), text.replace(" ", "").split(",")))


def add_command(
    commands: Commands,
    call: Callable[[argparse.Namespace], int | None],
    purpose: str,
    db: str | None = "hurstwatch.duckdb",
) -> Parser:
    """The command has the name of its function, which may return an exit status."""
    parser = commands.add_parser(call.__name__, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.")
    parser.set_defaults(call=call)
    if db:
        parser.add_argument("--db", type=Path, default=db, metavar="FILE", help=f"DuckDB file (default: {db})")
    return parser


def add_workers(parser: Parser, dask: bool = False) -> None:
    parser.add_argument("--workers", type=read_whole(1), metavar="N", help="processes (default: the machine's cores)")
    if dask:
        parser.add_argument("--dask", metavar="ADDRESS", help="run on this Dask scheduler's workers")


def add_source(parser: Parser, dask: bool = False) -> None:
    parser.add_argument(
        "--source", metavar="S", help="index page URL, folder, ZIP, file, or another database (default: the Fed's site)"
    )
    parser.add_argument(
        "--dataset",
        choices=("fred-md", "fred-qd", "own"),
        help="default: the database's; a new one tells from the files, and with no --source it is fred-md",
    )
    parser.add_argument("--studies", type=Path, metavar="FILE", help="TOML file of studies to add or change")
    parser.add_argument("--expectations", type=Path, metavar="FILE", help="Great Expectations suite to add or change")
    add_workers(parser, dask)


def add_notify(parser: Parser) -> None:
    purpose = "Apprise URL to send news to; may be repeated (default: HURSTWATCH_NOTIFY)"
    # A second URL after one flag is taken too: argparse would otherwise print it, password and all.
    parser.add_argument("--notify", action="extend", nargs="+", metavar="URL", help=purpose)
