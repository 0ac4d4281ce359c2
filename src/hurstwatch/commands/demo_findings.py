"""The demo's findings beside the truth."""

from datetime import date

from hurstwatch.commands.output import print_table
from hurstwatch.report.hurst import describe_estimates
from hurstwatch.report.relations import Answer, read_answers
from hurstwatch.simulation import demo as planted
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.storage.queries import fetch_records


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


def print_findings(connection: Connection, vintages: list[date]) -> None:
    lasting, breaking = planted.LASTING, planted.BREAKING
    size = f"{len(vintages)} vintages of {len(planted.SERIES)} random walks"
    print(f"SIMULATED DATA, not FRED-MD: {size}, with two relations and a family planted.")
    print(f"{lasting.formula} holds throughout. {breaking.formula} breaks in {planted.BREAK:%Y-%m}: new months")
    print("drift apart. The watch should tell within months; the test weighs them against sixty years of history.")
    print("\nTruth / finding:")
    answers = [a for vintage in vintages[2::3] for a in read_answers(connection, vintage) if a.study == "robust"]
    print_table(["vintage", lasting.formula, breaking.formula, "other relations"], [_compare(a) for a in answers])
    print(f"\n{', '.join(planted.FAMILY)} share one walk. The families that the map finds, and in how many vintages:")
    query = "SELECT list_sort(family) AS series, count(DISTINCT vintage) AS n FROM pairs GROUP BY 1 ORDER BY n DESC, 1"
    for family in fetch_records(connection, query):
        print(f"  {family['n']:2}  {', '.join(family['series'])}")
    print("\nAlerts on relations:")
    query = "SELECT * FROM alerts WHERE alert IN ('watch', 'cointegration', 'relation', 'family')"
    for alert in fetch_records(connection, query):
        print(f"  {alert['vintage']:%Y-%m}  {alert['detail']}")
    typo = f"{planted.TYPO_SERIES} for {planted.TYPO_MONTH:%Y-%m}"
    print(f"\nVintage {planted.TYPO_VINTAGE:%Y-%m} has a slipped decimal planted, in {typo}. Suspects found:")
    for suspect in fetch_records(connection, "SELECT * FROM suspects"):
        print(f"  {suspect['vintage']:%Y-%m}  {suspect['series']}: {suspect['reason']}")
    print("\nThe newest vintage:")
    estimates = describe_estimates(connection, vintages[-1], read_dataset(connection), with_sectors=False)
    print(*(answer.summarise() for answer in answers[-1:]), *estimates, sep="\n")
