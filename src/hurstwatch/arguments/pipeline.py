"""The grammar of the commands that run the pipeline."""

from pathlib import Path

from hurstwatch.arguments.common import (
    Commands,
    add_command,
    add_source,
    add_workers,
    read_month,
)
from hurstwatch.arguments.operating import add_notify


def add_commands(commands: Commands) -> None:
    add_workers(add_command(commands, "demo", "send simulated vintages through the pipeline", "hurstwatch-demo.duckdb"))

    parser = add_command(commands, "run", "store every vintage newer than the newest stored, and re-issues")
    add_source(parser)
    add_notify(parser)

    parser = add_command(commands, "backfill", "store every vintage that the database lacks")
    add_source(parser, dask=True)
    add_notify(parser)
    parser.add_argument("--from", dest="first", type=read_month, metavar="YYYY-MM")
    parser.add_argument("--to", dest="last", type=read_month, metavar="YYYY-MM")
    parser.add_argument("--restore", action="store_true", help="make these files current, whatever else is stored")

    parser = add_command(commands, "studies", "list the studies, or add some and compute them from the stored vintages")
    parser.add_argument("file", type=Path, nargs="?", help="TOML file of studies")
    parser.add_argument("--examples", action="store_true", help="print an example file")
    add_workers(parser, dask=True)
