"""`hurstwatch estimate`: the Hurst distribution of one file, outside the pipeline."""

from argparse import Namespace
from dataclasses import fields

from hurstwatch.commands.file_flags import add_file
from hurstwatch.commands.flags import Commands, UsageError, add_command, read_numbers, read_octaves, read_whole


def _grid_max(text: str) -> float | str:
    return text if text.isalpha() else read_numbers(text)[0]


def add_commands(commands: Commands) -> None:
    """Settings have no defaults here, so that the command can tell which were given."""
    parser = add_command(commands, estimate, "estimate the Hurst distribution of one file", db=None)
    add_file(parser)
    add = parser.add_argument
    add("--method", choices=("paper", "robust"), help="default: robust")
    add("--octaves", type=read_octaves, metavar="J1,J2", help="default: 2,5, or the coarsest that fit")
    add("--draws", type=read_whole(1), help="robust: bootstrap draws (default: 499)")
    add("--seed", type=read_whole(0), help="robust: seed of the draws (default: 0)")
    add("--level", type=float, help="robust: level of the test (default: 0.05)")
    add("--transform", choices=("undecimated", "decimated"), help="paper: wavelet transform (default: undecimated)")
    add("--grid-max", type=_grid_max, metavar="M", help="paper: a number, coarsest (the default) or finest")
    add("--grid-size", type=read_whole(1), metavar="m", help="paper: values of epsilon (default: 10)")


def estimate(arguments: Namespace) -> None:
    from hurstwatch.base.errors import EstimationError
    from hurstwatch.base.inputs import DIFFERENCED, looks_differenced
    from hurstwatch.commands.sample import read_sample
    from hurstwatch.wrmsm import Settings
    from hurstwatch.wrmsm.adhoc import estimate_levels, fit_octaves
    from hurstwatch.wrmsm.settings import list_unread

    given = {field.name: value for field in fields(Settings) if (value := getattr(arguments, field.name)) is not None}
    try:
        settings = Settings(**given)
    except EstimationError as error:
        raise UsageError(str(error)) from error
    sample = read_sample(arguments, fewest=1)
    for name in list_unread(settings.method, given):
        sample.say(f"--{name.replace('_', '-')} has no effect on --method {settings.method}.")
    if "octaves" not in given:
        settings, notes = fit_octaves(settings, *sample.levels.shape)
        sample.say(*notes)
    if looks_differenced(sample.kindred):
        sample.say(f"Warning: {DIFFERENCED}")
    result, doubts = estimate_levels(sample.levels, sample.names, settings)
    sample.say(*(f"Warning: {doubt}" for doubt in doubts))
    sample.show(result, arguments.format)
