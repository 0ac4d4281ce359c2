"""`hurstwatch datadocs`: Great Expectations' Data Docs for a vintage."""

import logging
from argparse import Namespace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hurstwatch.commands.flags import Commands, UsageError, add_command, read_month

if TYPE_CHECKING:
    from hurstwatch.storage.connection import Connection

_FILES = """
    SELECT vintage, file_name, file_hash, is_inferred, previous_vintage, NULL AS reason, run_id FROM vintages
    UNION ALL
    SELECT vintage, file_name, file_hash, false, NULL, reason, run_id FROM set_aside
    WHERE vintage NOT IN (SELECT vintage FROM vintages)
    ORDER BY vintage DESC, run_id DESC
"""


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, datadocs, "write Great Expectations' Data Docs for a vintage")
    parser.add_argument(
        "--vintage", type=read_month, metavar="YYYY-MM", help="one that is stored or set aside (default: the newest)"
    )
    parser.add_argument("--out", type=Path, help="an .html file, or a folder (default: datadocs-YYYY-MM.html)")


def _find_file(connection: "Connection", vintage: date | None) -> dict[str, Any]:
    """A vintage's current file, or else the last one that was set aside. By default, of the newest vintage."""
    from hurstwatch.storage.queries import fetch_records

    for file in fetch_records(connection, _FILES):
        if file["vintage"] and vintage in (None, file["vintage"]):
            if not file["file_hash"]:
                raise UsageError(f"Vintage {file['vintage']:%Y-%m} has no file to validate: {file['reason']}")
            return file
    which = f"Vintage {vintage:%Y-%m} is neither" if vintage else "No vintage is"
    raise UsageError(f"{which} stored {'nor' if vintage else 'or'} set aside. `hurstwatch status` shows what is.")


def _choose_page(out: Path | None, vintage: date, db: Path) -> Path:
    """Data Docs are usually a folder, so a new name without a suffix is taken for one."""
    from hurstwatch.commands.output import choose_target

    if out and not out.suffix and not (folder := out.expanduser()).exists() and folder.parent.is_dir():
        folder.mkdir()
    return choose_target(out, Path(f"datadocs-{vintage:%Y-%m}.html"), db)


def datadocs(arguments: Namespace) -> None:
    from hurstwatch.base.files import replace_whole
    from hurstwatch.planning.inventory import read_suites
    from hurstwatch.storage.connection import connect_to_views
    from hurstwatch.storage.dataset import read_dataset
    from hurstwatch.storage.originals import read_original, read_vintage

    with connect_to_views(arguments.db) as connection:
        file = _find_file(connection, arguments.vintage)
        content = read_original(connection, file["file_hash"])
        previous = read_vintage(connection, file["previous_vintage"]) if file["previous_vintage"] else None
        suites, dataset = read_suites(connection), read_dataset(connection)
    target = _choose_page(arguments.out, file["vintage"], arguments.db)

    from hurstwatch.validation.datadocs import Subject, render_datadocs

    # The library logs a traceback for each cell that it cannot render. The page's tables of checks lack nothing.
    logging.getLogger("great_expectations.render").setLevel(logging.CRITICAL)
    subject = Subject(file["vintage"], file["file_name"], content, file["is_inferred"], file["reason"])
    page = render_datadocs(subject, previous, suites, dataset)
    with replace_whole(target) as unfinished:
        unfinished.write_text(page, "utf-8")
    print(f"Wrote {target}")
