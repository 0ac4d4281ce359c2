"""The grammar of the commands that only read the database."""

from pathlib import Path

from hurstwatch.arguments.common import (
    Commands,
    add_command,
    read_month,
)


def add_commands(commands: Commands) -> None:
    add_command(commands, "status", "show the newest vintage, gaps, what is set aside, and whether data is overdue")

    parser = add_command(commands, "query", "run SQL, read-only")
    parser.add_argument("sql", metavar="SQL")
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table")

    parser = add_command(commands, "report", "write the HTML report")
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: beside the database")

    parser = add_command(commands, "export", "write a view to Parquet or CSV, or a vintage's original file")
    parser.add_argument("view", nargs="?", default="trend", help="default: trend")
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: the view's name")
    parser.add_argument("--format", choices=("parquet", "csv"), help="default: by the name of --out, or parquet")
    parser.add_argument("--original", type=read_month, metavar="YYYY-MM", help="this vintage's bytes, and no view")

    parser = add_command(commands, "crosscheck", "run Engle-Granger and Johansen tests on a study's panel")
    parser.add_argument("--study", default="robust", help="default: robust")
    parser.add_argument("--vintage", type=read_month, metavar="YYYY-MM", help="default: the newest")
    parser.add_argument("--format", choices=("table", "json"), default="table")
