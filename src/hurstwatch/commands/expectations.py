"""Commands for Great Expectations: users' suites, the built-in one, and Data Docs."""

import json
import logging
import sys
from argparse import Namespace
from datetime import date
from pathlib import Path
from typing import Any

from hurstwatch.arguments import UsageError
from hurstwatch.commands.output import choose_target, print_table
from hurstwatch.commands.reading import read_vintage
from hurstwatch.files import replace_whole
from hurstwatch.fredmd.suites import EXAMPLE, read_suite
from hurstwatch.storage.connection import Connection, connect_to_views
from hurstwatch.storage.queries import fetch_records

_FILES = """
    SELECT vintage, file_name, file_hash, is_inferred, previous_vintage, NULL AS reason, run_id FROM vintages
    UNION ALL
    SELECT vintage, file_name, file_hash, false, NULL, reason, run_id FROM set_aside
    WHERE vintage NOT IN (SELECT vintage FROM vintages)
    ORDER BY vintage DESC, run_id DESC
"""


def expectations(arguments: Namespace) -> int:
    if arguments.file:
        return _add_suite(arguments)
    if arguments.example:
        _print_suite(EXAMPLE)
    elif arguments.built_in:
        from hurstwatch.fredmd.builtin_suite import SUITE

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
    from hurstwatch.commands.pipeline import update_stored

    with connect_to_views(arguments.db) as connection:
        stored = [row["series"] for row in fetch_records(connection, "SELECT DISTINCT series FROM series")]
    _, suite = read_suite(arguments.file.expanduser())
    if suite:
        from hurstwatch.fredmd.user_suite import list_unknown

        for complaint in list_unknown(suite, stored):
            print(f"hurstwatch: {complaint}", file=sys.stderr)
    return update_stored(arguments.db, expectations=arguments.file, workers=arguments.workers, dask=arguments.dask)


def _find_file(connection: Connection, vintage: date | None) -> dict[str, Any]:
    """A vintage's current file, or else the last one that was set aside. By default, of the newest vintage."""
    for file in fetch_records(connection, _FILES):
        if file["vintage"] and vintage in (None, file["vintage"]):
            if not file["file_hash"]:
                raise UsageError(f"Vintage {file['vintage']:%Y-%m} has no file to validate: {file['reason']}")
            return file
    which = f"Vintage {vintage:%Y-%m} is neither" if vintage else "No vintage is"
    raise UsageError(f"{which} stored {'nor' if vintage else 'or'} set aside. `hurstwatch status` shows what is.")


def _choose_page(out: Path | None, vintage: date, db: Path) -> Path:
    """Data Docs are usually a folder, so a new name without a suffix is taken for one."""
    if out and not out.suffix and not (folder := out.expanduser()).exists() and folder.parent.is_dir():
        folder.mkdir()
    return choose_target(out, Path(f"datadocs-{vintage:%Y-%m}.html"), db)


def datadocs(arguments: Namespace) -> None:
    from hurstwatch.storage.inventory import read_suites
    from hurstwatch.storage.originals import read_original

    with connect_to_views(arguments.db) as connection:
        file = _find_file(connection, arguments.vintage)
        content = read_original(connection, file["file_hash"])
        previous = read_vintage(connection, file["previous_vintage"]) if file["previous_vintage"] else None
        suites = read_suites(connection)
    target = _choose_page(arguments.out, file["vintage"], arguments.db)

    from hurstwatch.fredmd.datadocs import Subject, render_datadocs

    # The library logs a traceback for each cell that it cannot render. The page's tables of checks lack nothing.
    logging.getLogger("great_expectations.render").setLevel(logging.CRITICAL)
    subject = Subject(file["vintage"], file["file_name"], content, file["is_inferred"], file["reason"])
    page = render_datadocs(subject, previous, suites)
    with replace_whole(target) as unfinished:
        unfinished.write_text(page, "utf-8")
    print(f"Wrote {target}")
