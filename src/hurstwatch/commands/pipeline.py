"""Commands that run the pipeline's flows."""

from argparse import Namespace
from pathlib import Path

from hurstwatch.commands.flags import Commands, UsageError, add_command, add_notify, add_source, add_workers, read_month

_STUDIES = """
    SELECT study, version, studies.settings, cointegration,
        regexp_extract(test.settings, '"settings": ({.*?})', 1) AS test
    FROM studies LEFT JOIN (FROM analyses WHERE analysis = 'cointegration') AS test USING (study) ORDER BY 1"""


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, run, "store every vintage newer than the newest stored, and re-issues")
    add_source(parser)
    add_notify(parser)

    parser = add_command(commands, backfill, "store every vintage that the database lacks")
    add_source(parser, dask=True)
    add_notify(parser)
    parser.add_argument("--from", dest="first", type=read_month, metavar="YYYY-MM")
    parser.add_argument("--to", dest="last", type=read_month, metavar="YYYY-MM")
    parser.add_argument("--restore", action="store_true", help="make these files current, whatever else is stored")

    parser = add_command(commands, studies, "list the studies, or add some and compute them from the stored vintages")
    parser.add_argument("file", type=Path, nargs="?", help="TOML file of studies")
    parser.add_argument("--examples", action="store_true", help="print an example file")
    add_workers(parser, dask=True)


def run(arguments: Namespace) -> int:
    from hurstwatch.commands.running import carry_out, resolve_parameters, telling_of_failure
    from hurstwatch.planning.request import Request

    with telling_of_failure(arguments):
        return carry_out(Request("run", **resolve_parameters(arguments)))


def backfill(arguments: Namespace) -> int:
    from hurstwatch.commands.running import carry_out, resolve_parameters, telling_of_failure
    from hurstwatch.planning.request import Request

    first, last = (month and f"{month:%Y-%m}" for month in (arguments.first, arguments.last))
    if first and last and first > last:
        raise UsageError(f"--from {first} is after --to {last}. Swap them.")
    with telling_of_failure(arguments):
        extra = {"first": first, "last": last, "dask": arguments.dask, "restore": arguments.restore}
        return carry_out(Request("backfill", **resolve_parameters(arguments), **extra))


def studies(arguments: Namespace) -> int:
    from hurstwatch.commands.output import print_table
    from hurstwatch.commands.running import update_stored
    from hurstwatch.storage.connection import connect_to_views
    from hurstwatch.storage.queries import run_query

    if arguments.file and not arguments.examples:
        return update_stored(arguments.db, studies=arguments.file, workers=arguments.workers, dask=arguments.dask)
    if arguments.examples:
        from hurstwatch.studies.file import EXAMPLES

        print(EXAMPLES.read_text("utf-8"), end="")
        return 0
    with connect_to_views(arguments.db) as connection:
        print_table(*run_query(connection, _STUDIES))
    return 0
