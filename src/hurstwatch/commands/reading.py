"""Commands that only read the database. None of them imports Prefect or Great Expectations."""

from argparse import Namespace
from datetime import date
from pathlib import Path

from hurstwatch.arguments import UsageError
from hurstwatch.commands.output import choose_target, print_csv, print_json, print_table
from hurstwatch.report.status import describe_status
from hurstwatch.storage.connection import Connection, connect, connect_to_views, locate
from hurstwatch.storage.queries import export_view, fetch_records, run_query


def status(arguments: Namespace) -> None:
    with connect_to_views(arguments.db) as connection:
        print(describe_status(connection, date.today()))


def query(arguments: Namespace) -> None:
    show = {"table": print_table, "csv": print_csv, "json": print_json}[arguments.format]
    with connect(arguments.db) as connection:
        show(*run_query(connection, arguments.sql))


def report(arguments: Namespace) -> None:
    from hurstwatch.report.page import write_report
    from hurstwatch.storage.workspace import locate_report

    db = locate(arguments.db)
    connect(db).close()  # a missing database is the better complaint, if its folder is missing too
    target = choose_target(arguments.out, locate_report(db), db)
    write_report(db, target)
    print(f"Wrote {target}")


def read_vintage(connection: Connection, vintage: date | None) -> tuple[date, bytes]:
    """A stored vintage, by default the newest, and its original bytes."""
    from hurstwatch.storage.originals import read_original

    lookup = "SELECT vintage, file_hash FROM vintages WHERE vintage = coalesce(?, vintage) ORDER BY 1 DESC LIMIT 1"
    for row in fetch_records(connection, lookup, [vintage]):
        return row["vintage"], read_original(connection, row["file_hash"])
    which = f"Vintage {vintage:%Y-%m} is not" if vintage else "No vintage is"
    raise UsageError(f"{which} stored. `hurstwatch status` shows what is.")


def export(arguments: Namespace) -> None:
    with connect(arguments.db) as connection:
        if arguments.original:
            target = choose_target(arguments.out, Path(f"{arguments.original:%Y-%m}.csv"), arguments.db)
            content = read_vintage(connection, arguments.original)[1]
            if target.exists() and target.read_bytes() != content:
                raise UsageError(f"{target} exists, and may be your own copy. Name another file with --out.")
            print(f"Wrote {target.write_bytes(content):,} bytes to {target}")
            return
        suffix = arguments.out.suffix.lower().lstrip(".") if arguments.out and not arguments.out.is_dir() else ""
        if (kind := arguments.format or suffix or "parquet") not in ("csv", "parquet"):
            raise UsageError(f"export writes Parquet or CSV, not .{suffix}. Change --out, or give --format.")
        name = "".join(letter if letter.isalnum() else "_" for letter in arguments.view)
        target = choose_target(arguments.out, Path(f"{name}.{kind}"), arguments.db)
        print(f"Wrote {export_view(connection, arguments.view, target, kind == 'csv'):,} rows to {target}")
