"""The command line's grammar. It imports nothing heavy, so `--help` is instant."""

import argparse
from collections.abc import Callable
from datetime import date
from importlib.metadata import version
from pathlib import Path

from hurstwatch.fredmd.months import parse_month

DEFAULT_CRON = "0 9 2,5,8,11,15,20,26 * *"
FAMILIES = ("fred", "bimodal", "unequal", "close-pair", "equidistant")

Parser = argparse.ArgumentParser


class UsageError(ValueError):
    """The call is wrong in a way that argparse cannot see."""


def _month(text: str) -> date:
    try:
        return parse_month(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def _whole(least: int, most: int = 2**62) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(
                f"{text!r} must be a whole number from {least}" + f" to {most}" * (most < 2**62)
            )
        return int(text)

    return read


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r} must be numbers with commas between, such as 0.3,0.6") from error


def _octaves(text: str) -> tuple[int, ...]:
    return tuple(map(_whole(1), text.replace(" ", "").split(",")))


def _grid_max(text: str) -> float | str:
    return text if text.isalpha() else _numbers(text)[0]


def _add_workers(parser: Parser, dask: bool = False) -> None:
    parser.add_argument("--workers", type=_whole(1), metavar="N", help="processes (default: the machine's cores)")
    if dask:
        parser.add_argument("--dask", metavar="ADDRESS", help="run on this Dask scheduler's workers")


def _add_source(parser: Parser, dask: bool = False) -> None:
    parser.add_argument(
        "--source", metavar="S", help="index page URL, folder, ZIP, file, or another database (default: the Fed's site)"
    )
    parser.add_argument("--studies", type=Path, metavar="FILE", help="TOML file of studies to add or change")
    _add_workers(parser, dask)


def _add_estimate(parser: Parser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="CSV, xlsx or Parquet, a column a series, in levels")
    add("--series", metavar="A,B", help="default: the paper's 14 from FRED-MD, every numeric column otherwise")
    add("--until", type=_month, metavar="YYYY-MM", help="last month to use, for monthly data")
    add("--method", choices=("paper", "robust"), default="robust", help="default: robust")
    add("--octaves", type=_octaves, default=(2, 5), metavar="J1,J2", help="default: 2,5")
    add("--logs", action="store_true", help="take logarithms first")
    add("--draws", type=_whole(1), default=499, help="robust: bootstrap draws (default: 499)")
    add("--seed", type=_whole(0), default=0, help="robust: seed of the draws (default: 0)")
    add("--level", type=float, default=0.05, help="robust: level of the test (default: 0.05)")
    add(
        "--transform",
        choices=("undecimated", "decimated"),
        default="undecimated",
        help="paper: wavelet transform",
    )
    add(
        "--grid-max",
        type=_grid_max,
        default="coarsest",
        metavar="M",
        help="paper: a number, coarsest or finest",
    )
    add("--grid-size", type=_whole(1), default=10, metavar="m", help="paper: values of epsilon (default: 10)")
    add("--format", choices=("table", "json"), default="table")


def _add_simulate(parser: Parser) -> None:
    add = parser.add_argument
    add("--design", choices=FAMILIES, action="append", help="only this family; may be repeated (default: all)")
    add("--runs", type=_whole(1), metavar="N", help="runs of each design (default: 100 to 500, by design)")
    add("--modes", type=_numbers, metavar="H1,H2", help="a design of your own, with these Hurst modes")
    add("--weights", type=_numbers, metavar="W1,W2", help="with --modes: their weights (default: equal)")
    add("--n", "-n", type=_whole(2), help="with --modes: observations (default: 709)")
    add("--p", "-p", type=_whole(2), help="with --modes: series (default: 14)")
    add("--octaves", type=_octaves, metavar="J1,J2", help="with --modes: default 2,5")
    add(
        "--noise",
        choices=("gaussian", "student", "volatility", "shock"),
        help="with --modes: default gaussian",
    )
    add("--seed", type=_whole(0), default=0)
    add("--out", type=Path, metavar="FILE", help="HTML file for the curves (default: beside the database)")
    _add_workers(parser, dask=True)


def build_parser() -> Parser:
    root = Parser(
        prog="hurstwatch",
        description="Track the Hurst distribution of FRED-MD, vintage by vintage, in DuckDB.",
        epilog="Start with `hurstwatch demo`. Exit status: 0 done or nothing new, 1 failed, 2 wrong call.",
    )
    root.add_argument("--version", action="version", version=f"hurstwatch {version('hurstwatch')}")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(name: str, module: str, purpose: str, db: str | None = "hurstwatch.duckdb") -> Parser:
        parser = commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.")
        parser.set_defaults(module=module)
        if db:
            parser.add_argument("--db", type=Path, default=db, metavar="FILE", help=f"DuckDB file (default: {db})")
        return parser

    _add_workers(add("demo", "demo", "send simulated vintages through the pipeline", "hurstwatch-demo.duckdb"))
    _add_source(add("run", "pipeline", "store every vintage newer than the newest stored, and re-issues"))

    parser = add("backfill", "pipeline", "store every vintage that the database lacks")
    _add_source(parser, dask=True)
    parser.add_argument("--from", dest="first", type=_month, metavar="YYYY-MM")
    parser.add_argument("--to", dest="last", type=_month, metavar="YYYY-MM")
    parser.add_argument("--restore", action="store_true", help="make these files current, whatever else is stored")

    parser = add("serve", "pipeline", "run on a schedule, with Prefect's server and UI")
    _add_source(parser)
    parser.add_argument("--cron", default=DEFAULT_CRON, help=f"in St. Louis time (default: '{DEFAULT_CRON}')")
    parser.add_argument("--port", type=_whole(0, 65535), default=4200, help="of the UI, on loopback (default: 4200)")

    parser = add("studies", "pipeline", "list the studies, or add some and compute them from the stored vintages")
    parser.add_argument("file", type=Path, nargs="?", help="TOML file of studies")
    parser.add_argument("--examples", action="store_true", help="print an example file")
    _add_workers(parser, dask=True)

    add("status", "reading", "show the newest vintage, gaps, what is set aside, and whether data is overdue")

    parser = add("query", "reading", "run SQL, read-only")
    parser.add_argument("sql", metavar="SQL")
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table")

    parser = add("report", "reading", "write the HTML report")
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: beside the database")

    parser = add("export", "reading", "write a view to Parquet or CSV, or a vintage's original file")
    parser.add_argument("view", nargs="?", default="trend", help="default: trend")
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: the view's name")
    parser.add_argument("--format", choices=("parquet", "csv"), help="default: by the name of --out, or parquet")
    parser.add_argument("--original", type=_month, metavar="YYYY-MM", help="this vintage's bytes, and no view")

    _add_estimate(add("estimate", "analysis", "estimate the Hurst distribution of one file", db=None))

    parser = add("crosscheck", "analysis", "run Engle-Granger and Johansen tests on a study's panel")
    parser.add_argument("--study", default="robust", help="default: robust")
    parser.add_argument("--vintage", type=_month, metavar="YYYY-MM", help="default: the newest")
    parser.add_argument("--format", choices=("table", "json"), default="table")

    _add_simulate(add("simulate", "simulate", "run the Monte Carlo study"))
    return root
