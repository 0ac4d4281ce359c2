"""`hurstwatch expectations`: users' suites, and the built-in one."""

import json
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from hurstwatch.commands.flags import Commands, UsageError, add_command, add_workers


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, expectations, "list your suites, or add one and check the stored vintages with it")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("file", type=Path, nargs="?", help="a Great Expectations suite, as JSON")
    choice.add_argument("--example", "--examples", action="store_true", help="print a suite to start from")
    choice.add_argument("--built-in", action="store_true", help="print the suite behind hurstwatch's own checks")
    choice.add_argument("--show", metavar="SUITE", help="print one of your suites, as the database remembers it")
    add_workers(parser, dask=True)


def expectations(arguments: Namespace) -> int:
    from hurstwatch.storage.connection import connect_to_views
    from hurstwatch.storage.queries import fetch_records
    from hurstwatch.validation.suite_files import EXAMPLE

    if arguments.file:
        return _add_suite(arguments)
    if arguments.example:
        _print_suite(EXAMPLE)
    elif arguments.built_in:
        from hurstwatch.validation.builtin_suite import SUITE

        _print_suite(SUITE.to_json_dict())
    else:
        with connect_to_views(arguments.db) as connection:
            suites = fetch_records(connection, "SELECT suite, version, definition FROM expectations ORDER BY suite")
        if arguments.show is None:
            _list_suites(suites)
        else:
            _show_suite(suites, arguments.show)
    return 0


def _print_suite(document: object) -> None:
    print(json.dumps(document, indent=2))


def _list_suites(suites: list[dict[str, Any]]) -> None:
    from hurstwatch.commands.output import print_table

    if not suites:
        print("There is no suite of yours. `hurstwatch expectations --example` prints one to start from.")
        return
    rows = []
    for suite in suites:
        severities = [item["severity"] for item in json.loads(suite["definition"])["expectations"]]
        errors = severities.count("critical")
        rows.append((suite["suite"], suite["version"], errors, len(severities) - errors))
    print_table(["suite", "version", "as_errors", "as_warnings"], rows)


def _show_suite(suites: list[dict[str, Any]], name: str) -> None:
    definitions = {suite["suite"]: suite["definition"] for suite in suites}
    if name not in definitions:
        raise UsageError(f"There is no suite {name!r}. `hurstwatch expectations` lists yours.")
    _print_suite(json.loads(definitions[name]))


def _add_suite(arguments: Namespace) -> int:
    from hurstwatch.commands.running import update_stored
    from hurstwatch.storage.connection import connect_to_views
    from hurstwatch.storage.dataset import read_dataset
    from hurstwatch.validation.suite_files import read_suite

    with connect_to_views(arguments.db) as connection:
        dataset = read_dataset(connection)
    _, suite = read_suite(arguments.file.expanduser())
    if suite:
        from hurstwatch.validation.user_suite import list_unknown

        for complaint in list_unknown(suite, dataset):
            print(f"hurstwatch: {complaint}", file=sys.stderr)
    return update_stored(arguments.db, expectations=arguments.file, workers=arguments.workers, dask=arguments.dask)
