"""`hurstwatch demo`: simulated vintages through the real flows, and the findings beside the truth."""

import shutil
import sys
from argparse import Namespace
from datetime import date
from pathlib import Path

from hurstwatch.arguments import UsageError
from hurstwatch.commands.output import print_table
from hurstwatch.report.findings import describe_estimates
from hurstwatch.report.relations import Answer, read_answers
from hurstwatch.runtime.session import open_session
from hurstwatch.storage.connection import Connection, connect_to_views, is_present, locate
from hurstwatch.storage.queries import fetch_records
from hurstwatch.storage.workspace import locate_report, locate_workspace
from hurstwatch.studies import demo as planted


def _refuse_real_data(db: Path) -> None:
    if is_present(db):
        with connect_to_views(db) as connection:
            if fetch_records(connection, "SELECT 1 FROM files WHERE file_name NOT LIKE 'simulated-%' LIMIT 1"):
                raise UsageError(f"{db} holds real vintages. The demo needs a database of its own: change --db.")


def _judge(answer: Answer, tie: planted.Tie) -> str:
    for relation in answer.relations:
        if set(relation.series) == {tie.follower, tie.leader}:
            return "firm" if relation.is_firm else "close call"
    return "not found"


def _compare(answer: Answer) -> list[object]:
    """A row of the table: the truth and the finding for each tie, and how many other relations were found."""
    lasting, breaking = _judge(answer, planted.LASTING), _judge(answer, planted.BREAKING)
    others = len(answer.relations) - sum(finding != "not found" for finding in (lasting, breaking))
    truth = "holds" if answer.vintage <= planted.BREAK else "broken"
    return [f"{answer.vintage:%Y-%m}", f"holds / {lasting}", f"{truth} / {breaking}", f"0 / {others}"]


def _print_findings(connection: Connection, vintages: list[date]) -> None:
    lasting, breaking = planted.LASTING, planted.BREAKING
    print(f"SIMULATED DATA, not FRED-MD: {len(vintages)} vintages of 14 random walks, with two relations planted.")
    print(f"{lasting.formula} holds throughout. {breaking.formula} breaks in {planted.BREAK:%Y-%m}: new months")
    print("drift apart, and the test needs about a year of them to outweigh sixty years of history.")
    print("\nTruth / finding:")
    answers = [a for vintage in vintages[2::3] for a in read_answers(connection, vintage) if a.study == "robust"]
    print_table(["vintage", lasting.formula, breaking.formula, "other relations"], [_compare(a) for a in answers])
    print("\nAlerts on relations:")
    query = "SELECT * FROM alerts WHERE study = 'robust' AND alert IN ('cointegration', 'relation')"
    for alert in fetch_records(connection, query):
        print(f"  {alert['vintage']:%Y-%m}  {alert['detail']}")
    typo = f"{planted.TYPO_SERIES} for {planted.TYPO_MONTH:%Y-%m}"
    print(f"\nVintage {planted.TYPO_VINTAGE:%Y-%m} has a slipped decimal planted, in {typo}. Suspects found:")
    for suspect in fetch_records(connection, "SELECT * FROM suspects"):
        print(f"  {suspect['vintage']:%Y-%m}  {suspect['series']}: {suspect['reason']}")
    print("\nThe newest vintage:")
    print(*(answer.summarise() for answer in answers[-1:]), *describe_estimates(connection, vintages[-1]), sep="\n")


def demo(arguments: Namespace) -> None:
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
        _print_findings(connection, vintages)
    print(f"\nDatabase: {db}\nReport: {locate_report(db)}")
