"""The grammar of the commands that compute on one file."""

from pathlib import Path

from hurstwatch.arguments.common import (
    Commands,
    Parser,
    add_command,
    read_month,
    read_numbers,
    read_octaves,
    read_whole,
)


def _grid_max(text: str) -> float | str:
    return text if text.isalpha() else read_numbers(text)[0]


def _add_estimate(parser: Parser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="CSV, xlsx or Parquet, a column a series, in levels")
    add("--series", metavar="A,B", help="default: the paper's 14 from FRED-MD, every numeric column otherwise")
    add("--until", type=read_month, metavar="YYYY-MM", help="last month to use, for monthly data")
    add("--method", choices=("paper", "robust"), default="robust", help="default: robust")
    add("--octaves", type=read_octaves, default=(2, 5), metavar="J1,J2", help="default: 2,5")
    add("--logs", action="store_true", help="take logarithms first")
    add("--draws", type=read_whole(1), default=499, help="robust: bootstrap draws (default: 499)")
    add("--seed", type=read_whole(0), default=0, help="robust: seed of the draws (default: 0)")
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
    add("--grid-size", type=read_whole(1), default=10, metavar="m", help="paper: values of epsilon (default: 10)")
    add("--format", choices=("table", "json"), default="table")


def add_commands(commands: Commands) -> None:
    _add_estimate(add_command(commands, "estimate", "estimate the Hurst distribution of one file", db=None))
