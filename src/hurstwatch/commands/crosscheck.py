"""`hurstwatch crosscheck`: the classical tests on a study's panel."""

import json
from argparse import Namespace

from hurstwatch.commands.cointegration import add_johansen_flags
from hurstwatch.commands.flags import Commands, UsageError, add_command, read_month


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, crosscheck, "run Engle-Granger and Johansen tests on a study's panel")
    parser.add_argument("--study", default="robust", help="default: robust")
    parser.add_argument("--vintage", type=read_month, metavar="YYYY-MM", help="default: the newest")
    parser.add_argument("--format", choices=("table", "json"), default="table")
    add_johansen_flags(parser)


def crosscheck(arguments: Namespace) -> None:
    from hurstwatch.cointegration.classical import run_engle_granger
    from hurstwatch.cointegration.johansen import compare_johansen
    from hurstwatch.cointegration.relations import find_relations
    from hurstwatch.cointegration.settings import Settings
    from hurstwatch.commands.output import print_table
    from hurstwatch.datasets.table import parse_vintage
    from hurstwatch.planning.inventory import read_stored_studies
    from hurstwatch.storage.connection import connect_to_views
    from hurstwatch.storage.dataset import read_dataset
    from hurstwatch.storage.originals import read_vintage
    from hurstwatch.storage.queries import fetch_records
    from hurstwatch.studies.panel import cut_panel

    with connect_to_views(arguments.db) as connection:
        vintage, content = read_vintage(connection, arguments.vintage)
        stored, dataset = read_stored_studies(connection), read_dataset(connection)
        suspects = fetch_records(connection, "SELECT series FROM suspects WHERE vintage = ?", [vintage])
    if arguments.study not in stored:
        raise UsageError(f"There is no study {arguments.study!r}. The studies are: {', '.join(sorted(stored))}.")
    study = stored[arguments.study]
    dropped = [row["series"] for row in suspects if study.panel.suspects == "drop"]
    table = parse_vintage(content, dataset)
    panel = cut_panel(table, study.panel, suspect=dropped)
    settings = (study.cointegration or Settings()).with_seasons(table.frequency.per_year)
    pairs, ours = run_engle_granger(panel.values, panel.names), find_relations(panel.values, panel.names, settings)
    johansen = compare_johansen(ours, panel.values, arguments.case, arguments.lags, arguments.seasons, arguments.rank)
    if arguments.format == "json":
        found = {"engle_granger": pairs.to_dict("records"), "johansen": johansen.to_dict()}
        print(json.dumps({"study": arguments.study, "vintage": f"{vintage:%Y-%m}", "series": panel.names} | found))
        return
    rejected = pairs[pairs["p_value"] < 0.05]
    rows = panel.frequency.count(len(panel.values))
    print(f"Study {arguments.study}, vintage {vintage:%Y-%m}: {len(panel.names)} series, {rows}")
    print(
        f"\nEngle-Granger: {len(rejected)} of {len(pairs)} pairs are cointegrated at 5%, and "
        f"{(pairs['holm_p_value'] < 0.05).sum()} after Holm's correction. --format json lists every pair."
    )
    if len(rejected):
        print_table(list(pairs.columns), rejected.itertuples(index=False))
    print(f"\n{johansen.summary()}")
