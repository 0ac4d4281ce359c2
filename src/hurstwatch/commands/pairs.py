"""`hurstwatch pairs`: the map of all pairs of one file, outside the pipeline."""

import json
from argparse import Namespace

from hurstwatch.base.errors import EstimationError
from hurstwatch.commands.file_flags import add_file
from hurstwatch.commands.flags import Commands, UsageError, add_command, read_whole


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, pairs, "map which pairs of one file's many series move together", db=None)
    add_file(parser, "all but a FRED file's spreads", ("table", "json", "csv"))
    add = parser.add_argument
    add("--levels", action="store_true", help="take no logarithms (default: where a transformation code does)")
    add("--fdr", type=float, default=0.1, help="the share of the pairs reported that may be chance (default: 0.1)")
    add("--all-pairs", action="store_true", help="in JSON or CSV, list every pair tested")
    add("--seasons", type=read_whole(1), metavar="N", help="seasons a year, 1 for none (default: from the frequency)")


def pairs(arguments: Namespace) -> None:
    from hurstwatch.api.pairs import track_long_work
    from hurstwatch.cointegration.mapping import MapSettings, map_pairs
    from hurstwatch.commands.output import print_csv
    from hurstwatch.commands.sample import read_ragged_sample

    if arguments.logs and arguments.levels:
        raise UsageError("--logs and --levels contradict each other. Use one of them.")
    if arguments.all_pairs and arguments.format == "table":
        raise UsageError("--all-pairs needs --format csv or --format json.")
    try:
        settings = MapSettings(arguments.fdr, arguments.seasons)
    except EstimationError as error:
        raise UsageError(str(error)) from error
    sample = read_ragged_sample(arguments)
    found = map_pairs(sample.levels, sample.names, settings.with_seasons(sample.seasons), track_long_work)
    if arguments.format == "table":
        sample.show(found, "table")
        return
    sample.say(*(f"Warning: {warning}" for warning in found.warnings))  # the table's summary ends with them
    if arguments.format == "json":
        print(json.dumps(found.to_dict(arguments.all_pairs) | sample.describe_span() | {"notes": sample.notes}))
    else:
        frame = found.to_frame(arguments.all_pairs).astype(object)
        print_csv(list(frame.columns), frame.where(frame.notna(), None).itertuples(index=False, name=None))
