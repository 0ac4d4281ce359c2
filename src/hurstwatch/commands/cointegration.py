"""`hurstwatch cointegration`: the test on one file, outside the pipeline."""

from argparse import Namespace

from hurstwatch.commands.file_flags import add_file
from hurstwatch.commands.flags import Commands, UsageError, add_command, read_whole


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, cointegration, "find which series of one file move together", db=None)
    add_file(parser)
    add = parser.add_argument
    add("--draws", type=read_whole(1), default=499, help="draws behind each p-value (default: 499)")
    add("--seed", type=read_whole(0), default=0, help="seed of the draws (default: 0)")
    add("--level", type=float, default=0.05, help="level of each step's test (default: 0.05)")


def cointegration(arguments: Namespace) -> None:
    from hurstwatch.base.errors import EstimationError
    from hurstwatch.cointegration.relations import find_relations
    from hurstwatch.cointegration.settings import Settings
    from hurstwatch.commands.sample import read_sample

    try:
        settings = Settings(arguments.draws, arguments.seed, arguments.level)
    except EstimationError as error:
        raise UsageError(str(error)) from error
    sample = read_sample(arguments, fewest=2)
    result = find_relations(sample.levels, sample.names, settings)
    if arguments.format == "json":  # the table's summary ends with them
        sample.say(*(f"Warning: {warning}" for warning in result.warnings))
    sample.show(result, arguments.format)
