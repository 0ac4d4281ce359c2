"""The grammar of the Monte Carlo study."""

from pathlib import Path

from hurstwatch.arguments.common import (
    Commands,
    add_command,
    add_workers,
    read_numbers,
    read_octaves,
    read_whole,
)

FAMILIES = ("fred", "bimodal", "unequal", "close-pair", "equidistant")
COINTEGRATION_FAMILIES = ("no-cointegration", "rotated", "cointegration")


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "simulate", "run the Monte Carlo study")
    add = parser.add_argument
    add(
        "--design",
        choices=FAMILIES + COINTEGRATION_FAMILIES,
        action="append",
        help="only this family; may be repeated (default: all). The last three try the test of cointegration, "
        "and rotated takes its series from the newest vintage in the database",
    )
    add("--runs", type=read_whole(1), metavar="N", help="runs of each design (default: 100 to 500, by design)")
    add("--modes", type=read_numbers, metavar="H1,H2", help="a design of your own, with these Hurst modes")
    add("--weights", type=read_numbers, metavar="W1,W2", help="with --modes: their weights (default: equal)")
    add(
        "--n",
        "-n",
        type=read_whole(2),
        help="observations, with --modes (default: 709) or a cointegration family (800)",
    )
    add(
        "--p", "-p", type=read_whole(2), help="series, with --modes (default: 14) or a cointegration family (4, 12, 25)"
    )
    add("--octaves", type=read_octaves, metavar="J1,J2", help="with --modes: default 2,5")
    add(
        "--noise",
        choices=("gaussian", "student", "volatility", "shock"),
        help="with --modes: default gaussian",
    )
    add("--seed", type=read_whole(0), default=0)
    add("--out", type=Path, metavar="FILE", help="HTML file for the curves (default: beside the database)")
    add_workers(parser, dask=True)
