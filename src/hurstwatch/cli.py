"""The `hurstwatch` command: parse, call, and turn failures into a message and an exit status."""

import io
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence

from hurstwatch.arguments import UsageError, build_parser


def _load_command(name: str) -> Callable[[Namespace], int | None]:
    """Import only the command that is called: some take seconds to load."""
    command: Callable[[Namespace], int | None]
    match name:
        case "demo":
            from hurstwatch.commands.demo import demo as command
        case "run":
            from hurstwatch.commands.pipeline import run as command
        case "backfill":
            from hurstwatch.commands.pipeline import backfill as command
        case "serve":
            from hurstwatch.commands.serve import serve as command
        case "studies":
            from hurstwatch.commands.pipeline import studies as command
        case "status":
            from hurstwatch.commands.reading import status as command
        case "query":
            from hurstwatch.commands.reading import query as command
        case "report":
            from hurstwatch.commands.reading import report as command
        case "export":
            from hurstwatch.commands.reading import export as command
        case "crosscheck":
            from hurstwatch.commands.crosscheck import crosscheck as command
        case "estimate":
            from hurstwatch.commands.analysis import estimate as command
        case "cointegration":
            from hurstwatch.commands.analysis import cointegration as command
        case "expectations":
            from hurstwatch.commands.expectations import expectations as command
        case "datadocs":
            from hurstwatch.commands.expectations import datadocs as command
        case "notify":
            from hurstwatch.commands.notify import notify as command
        case "simulate":
            from hurstwatch.commands.simulate import simulate as command
    return command


def _call(arguments: Namespace) -> int | None:
    command = _load_command(arguments.command)
    if "db" not in arguments:
        return command(arguments)
    from hurstwatch.storage.damage import explain_damage

    with explain_damage(arguments.db):
        return command(arguments)


def _choose_status(error: Exception) -> int | None:
    """2 for a wrong call, 1 for a failure that has its own message, None for a fault of ours."""
    from hurstwatch.fredmd.errors import FormatError, SourceError
    from hurstwatch.runtime.notify import NotifyError
    from hurstwatch.runtime.session import ServerError
    from hurstwatch.storage.errors import QueryError, StoreError

    if isinstance(error, UsageError | QueryError | NotifyError):
        return 2
    if isinstance(error, FormatError | SourceError | StoreError | ServerError | OSError):
        return 1
    from hurstwatch.fredmd.suites import SuiteError
    from hurstwatch.studies.study import StudyError
    from hurstwatch.wrmsm import EstimationError

    if isinstance(error, StudyError | SuiteError):
        return 2
    return 1 if isinstance(error, EstimationError) else None


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if argv is None:  # we are the program: let SIGTERM unwind as Ctrl-C does
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    arguments = build_parser().parse_args(argv)
    try:
        status = _call(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("Interrupted. What was stored is whole, and the next run carries on from it.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # as in `hurstwatch query … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        if (status := _choose_status(error)) is None:
            raise
        print(f"hurstwatch: {error}", file=sys.stderr)
    return status or 0
