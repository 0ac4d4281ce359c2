"""The grammar of the commands that run the pipeline."""

from pathlib import Path

from hurstwatch.arguments.common import (
    Commands,
    add_command,
    add_source,
    add_workers,
    read_month,
    read_whole,
)

DEFAULT_CRON = "0 9 2,5,8,11,15,20,26 * *"


def add_commands(commands: Commands) -> None:
    add_workers(add_command(commands, "demo", "send simulated vintages through the pipeline", "hurstwatch-demo.duckdb"))
    add_source(add_command(commands, "run", "store every vintage newer than the newest stored, and re-issues"))

    parser = add_command(commands, "backfill", "store every vintage that the database lacks")
    add_source(parser, dask=True)
    parser.add_argument("--from", dest="first", type=read_month, metavar="YYYY-MM")
    parser.add_argument("--to", dest="last", type=read_month, metavar="YYYY-MM")
    parser.add_argument("--restore", action="store_true", help="make these files current, whatever else is stored")

    parser = add_command(commands, "serve", "run on a schedule, with Prefect's server and UI")
    add_source(parser)
    parser.add_argument("--cron", default=DEFAULT_CRON, help=f"in St. Louis time (default: '{DEFAULT_CRON}')")
    parser.add_argument(
        "--port", type=read_whole(0, 65535), default=4200, help="of the UI, on loopback (default: 4200)"
    )

    parser = add_command(commands, "studies", "list the studies, or add some and compute them from the stored vintages")
    parser.add_argument("file", type=Path, nargs="?", help="TOML file of studies")
    parser.add_argument("--examples", action="store_true", help="print an example file")
    add_workers(parser, dask=True)
