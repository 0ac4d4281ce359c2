"""The command line's grammar. It imports nothing heavy, so `--help` is instant."""

from importlib.metadata import version

from hurstwatch.arguments import analysis, expectations, operating, pipeline, reading, simulate
from hurstwatch.arguments.common import Parser, UsageError
from hurstwatch.arguments.operating import DEFAULT_CRON
from hurstwatch.arguments.simulate import FAMILIES

__all__ = ["DEFAULT_CRON", "FAMILIES", "UsageError", "build_parser"]


def build_parser() -> Parser:
    root = Parser(
        prog="hurstwatch",
        description="Track the Hurst distribution of FRED-MD, vintage by vintage, in DuckDB.",
        epilog="Start with `hurstwatch demo`. Exit status: 0 done or nothing new, 1 failed, 2 wrong call.",
    )
    root.add_argument("--version", action="version", version=f"hurstwatch {version('hurstwatch')}")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for group in (pipeline, operating, reading, analysis, expectations, simulate):
        group.add_commands(commands)
    return root
