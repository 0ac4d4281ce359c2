"""The `hurstwatch` command: parse, call, and turn failures into a message and an exit status."""

import io
import os
import signal
import sys
from argparse import SUPPRESS, Action, ArgumentParser, Namespace
from collections.abc import Callable, Sequence

from hurstwatch.base.errors import HurstwatchError
from hurstwatch.commands import (
    cointegration,
    crosscheck,
    datadocs,
    demo,
    estimate,
    expectations,
    notify,
    pairs,
    pipeline,
    reading,
    serve,
    simulate,
)

_MODULES = (
    *(demo, pipeline, serve, notify, reading, crosscheck),
    *(estimate, cointegration, pairs, expectations, datadocs, simulate),
)


class _ShowVersion(Action):
    """Looking the version up would take a third of the time of `--help`."""

    def __call__(self, parser: ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"hurstwatch {version('hurstwatch')}")
        parser.exit()


def build_parser() -> ArgumentParser:
    root = ArgumentParser(
        prog="hurstwatch",
        description="Track FRED-MD vintage by vintage, in DuckDB: how persistent its series are (the Hurst "
        "distribution, by WRMSM), and which of them move together in the long run (cointegration).",
        epilog="Start with `hurstwatch demo`. Exit status: 0 done or nothing new, 1 failed, 2 wrong call.",
    )
    root.add_argument("--version", action=_ShowVersion, nargs=0, default=SUPPRESS, help="show the version and exit")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for module in _MODULES:
        module.add_commands(commands)
    return root


def _call(arguments: Namespace) -> int | None:
    command: Callable[[Namespace], int | None] = arguments.call
    if "db" not in arguments:
        return command(arguments)
    from hurstwatch.storage.damage import explain_damage

    with explain_damage(arguments.db):
        return command(arguments)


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
    except (HurstwatchError, OSError) as error:
        print(f"hurstwatch: {error}", file=sys.stderr)
        return error.exit_status if isinstance(error, HurstwatchError) else 1
    return status or 0
