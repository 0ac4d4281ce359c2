"""`hurstwatch crosscheck`: the classical tests on a study's panel."""

import json
from argparse import Namespace

from hurstwatch.commands.flags import Commands, UsageError, add_command, read_month


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, crosscheck, "run Engle-Granger and Johansen tests on a study's panel")
    parser.add_argument("--study", default="robust", help="default: robust")
    parser.add_argument("--vintage", type=read_month, metavar="YYYY-MM", help="default: the newest")
    parser.add_argument("--format", choices=("table", "json"), default="table")


def crosscheck(arguments: Namespace) -> None:
    from hurstwatch.cointegration.classical import JOHANSEN_MOST, run_engle_granger, run_johansen
    from hurstwatch.commands.output import print_table
    from hurstwatch.datasets.table import read_monthly
    from hurstwatch.planning.inventory import read_stored_studies
    from hurstwatch.storage.connection import connect_to_views
    from hurstwatch.storage.originals import read_vintage
    from hurstwatch.storage.queries import fetch_records
    from hurstwatch.studies.panel import cut_panel

    with connect_to_views(arguments.db) as connection:
        vintage, content = read_vintage(connection, arguments.vintage)
        stored = read_stored_studies(connection)
        suspects = fetch_records(connection, "SELECT series FROM suspects WHERE vintage = ?", [vintage])
    if arguments.study not in stored:
        raise UsageError(f"There is no study {arguments.study!r}. The studies are: {', '.join(sorted(stored))}.")
    rules = stored[arguments.study].panel
    dropped = [row["series"] for row in suspects if rules.suspects == "drop"]
    panel = cut_panel(read_monthly(content), rules, suspect=dropped)
    pairs, johansen = run_engle_granger(panel.values, panel.names), run_johansen(panel.values)
    if arguments.format == "json":
        found = {
            "engle_granger": pairs.to_dict("records"),
            "johansen": johansen and vars(johansen) | {"steps": johansen.steps.to_dict("records")},
        }
        print(json.dumps({"study": arguments.study, "vintage": f"{vintage:%Y-%m}", "series": panel.names} | found))
        return
    rejected = pairs[pairs["p_value"] < 0.05]
    print(f"Study {arguments.study}, vintage {vintage:%Y-%m}: {len(panel.names)} series, {len(panel.values)} months")
    print(
        f"\nEngle-Granger: {len(rejected)} of {len(pairs)} pairs are cointegrated at 5%, and "
        f"{(pairs['holm_p_value'] < 0.05).sum()} after Holm's correction. --format json lists every pair."
    )
    if len(rejected):
        print_table(list(pairs.columns), rejected.itertuples(index=False))
    if johansen is None:
        print(f"\nJohansen: not run. Its tables stop at {JOHANSEN_MOST} series; a smaller study would allow it.")
    else:
        print(
            f"\nJohansen: rank {johansen.rank} (trace test at 5%, lagged differences: {johansen.lagged_differences})."
        )
        print_table(list(johansen.steps.columns), johansen.steps.itertuples(index=False))
