"""The `hurstwatch` command: parse, call, and turn failures into a message and an exit status."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from hurstwatch.arguments import UsageError, build_parser


def _choose_status(error: Exception) -> int | None:
    """2 for a wrong call, 1 for a failure that has its own message, None for a fault of ours."""
    from hurstwatch.flows.session import ServerError
    from hurstwatch.fredmd.errors import FormatError, SourceError
    from hurstwatch.storage.errors import QueryError, StoreError

    if isinstance(error, UsageError | QueryError):
        return 2
    if isinstance(error, FormatError | SourceError | StoreError | ServerError | OSError):
        return 1
    from hurstwatch.studies.study import StudyError
    from hurstwatch.wrmsm import EstimationError

    return 2 if isinstance(error, StudyError) else 1 if isinstance(error, EstimationError) else None


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if argv is None:  # we are the program: let SIGTERM unwind as Ctrl-C does
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    arguments = build_parser().parse_args(argv)
    try:
        status: int | None = getattr(import_module(f"hurstwatch.commands.{arguments.module}"), arguments.command)(
            arguments
        )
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
