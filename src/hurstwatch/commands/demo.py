"""`hurstwatch demo`: simulated vintages through the real flows."""

import shutil
import sys
from argparse import Namespace
from pathlib import Path

from hurstwatch.commands.flags import Commands, UsageError, add_command, add_workers


def add_commands(commands: Commands) -> None:
    add_workers(add_command(commands, demo, "send simulated vintages through the pipeline", "hurstwatch-demo.duckdb"))


def _refuse_real_data(db: Path) -> None:
    from hurstwatch.storage.connection import connect_to_views, is_present
    from hurstwatch.storage.queries import fetch_records

    if is_present(db):
        with connect_to_views(db) as connection:
            if fetch_records(connection, "SELECT 1 FROM files WHERE file_name NOT LIKE 'simulated-%' LIMIT 1"):
                raise UsageError(f"{db} holds real vintages. The demo needs a database of its own: change --db.")


def demo(arguments: Namespace) -> None:
    from hurstwatch.commands.demo_findings import print_findings
    from hurstwatch.runtime.session import open_session
    from hurstwatch.simulation import demo as planted
    from hurstwatch.storage.connection import connect_to_views, locate
    from hurstwatch.storage.workspace import locate_report, locate_workspace

    db = locate(arguments.db)
    _refuse_real_data(db)
    print("Simulating three years of vintages, and starting Prefect…", file=sys.stderr)
    folder = locate_workspace(db) / "simulated"
    with open_session(db) as await_server:
        from hurstwatch.flows.pipeline import backfill_flow, monthly_flow

        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        vintages = []
        for simulated in planted.simulate_vintages():
            (folder / f"simulated-{simulated.vintage:%Y-%m}.csv").write_bytes(simulated.content)
            vintages.append(simulated.vintage)
        await_server()
        backfill_flow(str(folder), str(db), last=f"{vintages[-2]:%Y-%m}", workers=arguments.workers)
        monthly_flow(str(folder), str(db))

    with connect_to_views(db) as connection:
        print_findings(connection, vintages)
    print(f"\nDatabase: {db}\nReport: {locate_report(db)}")
