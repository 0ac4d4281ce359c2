"""Commands that only read the database. None of them imports Prefect or Great Expectations."""

from argparse import Namespace
from datetime import date
from pathlib import Path

from hurstwatch.commands.flags import Commands, UsageError, add_command, read_month


def add_commands(commands: Commands) -> None:
    add_command(commands, status, "show the newest vintage, gaps, what is set aside, and whether data is overdue")

    parser = add_command(commands, query, "run SQL, read-only")
    parser.add_argument("sql", metavar="SQL")
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table")

    parser = add_command(commands, report, "write the HTML report")
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: beside the database")

    parser = add_command(commands, export, "write a view to Parquet or CSV, or a vintage's original file")
    parser.add_argument("view", nargs="?", default="trend", help="default: trend")
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: the view's name")
    parser.add_argument("--format", choices=("parquet", "csv"), help="default: by the name of --out, or parquet")
    parser.add_argument("--original", type=read_month, metavar="YYYY-MM", help="this vintage's bytes, and no view")


def status(arguments: Namespace) -> None:
    from hurstwatch.report.status import describe_status
    from hurstwatch.storage.connection import connect_for_findings

    with connect_for_findings(arguments.db) as connection:
        print(describe_status(connection, date.today()))


def query(arguments: Namespace) -> None:
    from hurstwatch.commands.output import print_csv, print_json, print_table
    from hurstwatch.storage.connection import connect
    from hurstwatch.storage.queries import run_query

    show = {"table": print_table, "csv": print_csv, "json": print_json}[arguments.format]
    with connect(arguments.db) as connection:
        show(*run_query(connection, arguments.sql))


def report(arguments: Namespace) -> None:
    from hurstwatch.commands.output import choose_target
    from hurstwatch.report.page import write_report
    from hurstwatch.storage.connection import connect, locate
    from hurstwatch.storage.workspace import locate_report

    db = locate(arguments.db)
    connect(db).close()  # a missing database is the better complaint, if its folder is missing too
    target = choose_target(arguments.out, locate_report(db), db)
    write_report(db, target)
    print(f"Wrote {target}")


def export(arguments: Namespace) -> None:
    from hurstwatch.commands.output import choose_target
    from hurstwatch.storage.connection import connect
    from hurstwatch.storage.originals import read_vintage
    from hurstwatch.storage.queries import export_view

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
