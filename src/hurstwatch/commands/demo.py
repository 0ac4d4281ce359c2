"""`hurstwatch demo`: simulated vintages through the real flows, and the estimates beside the truth."""

import shutil
import sys
from argparse import Namespace
from pathlib import Path

from hurstwatch.arguments import UsageError
from hurstwatch.commands.output import print_table
from hurstwatch.runtime.session import open_session
from hurstwatch.storage.connection import connect, is_present, locate
from hurstwatch.storage.queries import fetch_records
from hurstwatch.storage.workspace import locate_report, locate_workspace


def _refuse_real_data(db: Path) -> None:
    if is_present(db):
        with connect(db) as connection:
            if fetch_records(connection, "SELECT 1 FROM files WHERE file_name NOT LIKE 'simulated-%' LIMIT 1"):
                raise UsageError(f"{db} holds real vintages. The demo needs a database of its own: change --db.")


def _join(modes: list[float] | tuple[float, ...]) -> str:
    return " ".join(f"{mode:.2f}" for mode in modes)


def demo(arguments: Namespace) -> None:
    db = locate(arguments.db)
    _refuse_real_data(db)
    print("Simulating three years of vintages, and starting Prefect…", file=sys.stderr)
    folder = locate_workspace(db) / "simulated"
    with open_session(db) as await_server:
        from hurstwatch.flows.pipeline import backfill_flow, monthly_flow
        from hurstwatch.studies.demo import BREAK, simulate_vintages

        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        truth = {}
        for simulated in simulate_vintages():
            (folder / f"simulated-{simulated.vintage:%Y-%m}.csv").write_bytes(simulated.content)
            truth[simulated.vintage] = simulated.modes
        await_server()
        backfill_flow(str(folder), str(db), last=f"{sorted(truth)[-2]:%Y-%m}", workers=arguments.workers)
        monthly_flow(str(folder), str(db))

    query = """
        SELECT vintage, list(hurst ORDER BY mode) FILTER (study = 'robust') AS robust, max(p_value) AS p_value,
            list(hurst ORDER BY mode) FILTER (study = 'paper') AS paper
        FROM modes JOIN trend USING (vintage, study) WHERE month(vintage) % 3 = 0 OR vintage = ?
        GROUP BY vintage ORDER BY vintage"""
    with connect(db) as connection:
        rows = fetch_records(connection, query, [BREAK])
        alerts = fetch_records(connection, "SELECT * FROM alerts WHERE study = 'robust'")
    print(f"SIMULATED DATA, not FRED-MD: {len(truth)} vintages of mixed fractional Brownian motions.")
    print(f"At the planted break, {BREAK:%Y-%m}, the series are redefined and one mode becomes two.\n")
    print_table(
        ["vintage", "true modes", "robust", "p-value", "paper"],
        [
            (
                f"{r['vintage']:%Y-%m}",
                _join(truth[r["vintage"]]),
                _join(r["robust"]),
                r["p_value"],
                _join(r["paper"]),
            )
            for r in rows
        ],
    )
    print("\nAlerts of the robust study:")
    for alert in alerts:
        print(f"  {alert['vintage']:%Y-%m}  {alert['detail']}")
    print(f"\nDatabase: {db}\nReport: {locate_report(db)}")
