"""`hurstwatch cointegration`: the test on one file, outside the pipeline."""

from argparse import BooleanOptionalAction, Namespace
from functools import partial
from typing import TYPE_CHECKING

from hurstwatch.base.errors import EstimationError
from hurstwatch.commands.file_flags import add_file
from hurstwatch.commands.flags import Commands, Parser, UsageError, add_command, read_whole

if TYPE_CHECKING:
    from hurstwatch.cointegration.settings import Settings

_CASES = ("none", "restricted-constant", "constant", "restricted-trend", "trend")
_QUICK_SERIES, _QUICK_CELLS = 10, 10_000
"""Up to these sizes Johansen's bootstrap takes a second or two, and runs unasked."""


def add_johansen_flags(parser: Parser) -> None:
    purpose = "seasons a year, 1 for none (default: from the data's frequency)"
    parser.add_argument("--seasons", type=read_whole(1), metavar="N", help=purpose)
    add = parser.add_argument_group("Johansen's test").add_argument
    purpose = f"deterministic terms: {', '.join(_CASES)}, or 1 to 5 (default: as our test's trend)"
    add("--case", choices=(*_CASES, *"12345"), metavar="CASE", help=purpose)
    add("--lags", type=read_whole(0), metavar="K", help="lagged differences: a VAR(K + 1) (default: by BIC)")
    add("--rank", type=read_whole(0), metavar="R", help="the rank of beta and alpha (default: the trace test's)")


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, cointegration, "find which series of one file move together", db=None)
    add_file(parser)
    add = parser.add_argument
    add("--relation", metavar="FORMULA", help='test this relation instead of searching: "log(HOUST) - log(PERMIT)"')
    add("--draws", type=read_whole(1), default=499, help="draws behind each p-value (default: 499)")
    add("--seed", type=read_whole(0), default=0, help="seed of the draws (default: 0)")
    add("--level", type=float, default=0.05, help="level of each step's test (default: 0.05)")
    add("--trend", default="auto", help="n or none, c or constant, ct or trend (default: the data decide)")
    add("--johansen", action=BooleanOptionalAction, help="add Johansen's test (default: where it is quick)")
    add_johansen_flags(parser)


def _asks_for_johansen(arguments: Namespace) -> bool:
    return bool(arguments.johansen) or {arguments.case, arguments.lags, arguments.rank} != {None}


def _search(arguments: Namespace, settings: "Settings") -> None:
    from hurstwatch.cointegration.johansen import compare_johansen
    from hurstwatch.cointegration.relations import find_relations
    from hurstwatch.commands.sample import read_sample

    sample = read_sample(arguments, fewest=2)
    levels = sample.levels
    found = find_relations(levels, sample.names, settings.with_seasons(sample.seasons), sample.timeline)
    if arguments.format == "json":  # the table's summary ends with them
        sample.say(*(f"Warning: {warning}" for warning in found.warnings))
    extras = {}
    if _asks_for_johansen(arguments):
        extras["johansen"] = compare_johansen(found, levels, arguments.case, arguments.lags, rank=arguments.rank)
    elif arguments.johansen is None and (levels.shape[1] > _QUICK_SERIES or levels.size > _QUICK_CELLS):
        sample.say("Johansen's test takes a while on a table of this size: --johansen adds it.")
    elif arguments.johansen is None:
        try:
            extras["johansen"] = compare_johansen(found, levels)
        except EstimationError as error:
            sample.say(str(error))
    sample.show(found, arguments.format, **extras)


def _check(arguments: Namespace, settings: "Settings") -> None:
    from hurstwatch.cointegration.check import check_weights
    from hurstwatch.cointegration.formula import choose_series, take_terms
    from hurstwatch.commands.sample import read_sample

    if arguments.series or _asks_for_johansen(arguments):
        raise UsageError("--relation names its own series, and takes neither --series nor Johansen's flags.")
    sample = read_sample(arguments, 2, partial(choose_series, arguments.relation))
    terms, labels, weights = take_terms(arguments.relation, sample.levels, sample.names)
    if arguments.logs and not set(labels) <= set(sample.names):
        raise UsageError("--logs and log() in --relation would take logarithms twice. Use one of them.")
    stated = check_weights(terms, labels, weights, settings.with_seasons(sample.seasons), sample.timeline)
    if arguments.format == "json":
        sample.say(*(f"Warning: {warning}" for warning in stated.warnings))
    sample.show(stated, arguments.format)


def cointegration(arguments: Namespace) -> None:
    from hurstwatch.cointegration.settings import Settings

    try:
        settings = Settings(arguments.draws, arguments.seed, arguments.level, arguments.trend, arguments.seasons)
    except EstimationError as error:
        raise UsageError(str(error)) from error
    (_search if arguments.relation is None else _check)(arguments, settings)
