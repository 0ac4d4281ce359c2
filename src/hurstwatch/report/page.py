"""The HTML report: one file, with Plotly and its data inside."""

import base64
import gzip
import json
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from plotly.offline import get_plotlyjs

from hurstwatch.base.files import replace_whole
from hurstwatch.cointegration.settings import FIRM_SHARE
from hurstwatch.report.data import collect_data
from hurstwatch.report.findings import HEADLINE_ALERTS, describe_newest, describe_skipped, describe_standstill
from hurstwatch.report.relations import describe_untested, read_answers
from hurstwatch.report.status import describe_failures, describe_gaps, is_simulated, list_set_aside, list_vintages
from hurstwatch.report.suspects import describe_panel_suspects
from hurstwatch.report.watch import read_watch
from hurstwatch.storage.connection import connect_for_findings
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.storage.queries import fetch_records

_RELATION_ALERTS = ("cointegration", "relation")


def _to_json(data: object) -> str:
    """Browsers refuse a whole document for one NaN or Infinity, so those become null."""
    text = json.dumps(data, default=lambda month: f"{month:%Y-%m}", separators=(",", ":"))
    if "NaN" in text or "Infinity" in text:
        return json.dumps(json.loads(text, parse_constant=lambda _: None), separators=(",", ":"))
    return text


def write_report(db: Path, target: Path) -> None:
    with connect_for_findings(db) as connection:
        headline, sentences = describe_newest(connection)
        vintages, dataset = list_vintages(connection), read_dataset(connection)
        data = _to_json(collect_data(connection, dataset))
        alerts = fetch_records(connection, f"{HEADLINE_ALERTS} ORDER BY vintage DESC, study, alert, detail")
        context = {
            "simulated": is_simulated(connection),
            "answers": read_answers(connection, vintages[-1]) if vintages else [],
            "standstill": describe_standstill(connection, vintages[-1]) if vintages else [],
            "watched": read_watch(connection, vintages[-1]) if vintages else [],
            "watch_alerts": [alert for alert in alerts if alert["alert"] == "watch"],
            "untested": describe_untested(connection, vintages[-1]) if vintages else [],
            "suspects": describe_panel_suspects(connection, vintages[-1]) if vintages else {},
            "relation_alerts": [alert for alert in alerts if alert["alert"] in _RELATION_ALERTS],
            "other_alerts": [alert for alert in alerts if alert["alert"] not in (*_RELATION_ALERTS, "watch")],
            "set_aside": list_set_aside(connection),
            "skipped": describe_failures(connection) + describe_skipped(connection),
            "runs": fetch_records(connection, "SELECT * FROM runs ORDER BY run_id DESC LIMIT 1"),
        }
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    page = templates.get_template("report.html").render(
        context,
        headline=headline,
        sentences=sentences,
        firm_share=FIRM_SHARE,
        vintages=vintages,
        gaps=describe_gaps(vintages, dataset),
        dataset=dataset,
        version=version("hurstwatch"),
        plotly=get_plotlyjs(),
        data=base64.b64encode(gzip.compress(data.encode(), 4, mtime=0)).decode(),
    )
    with replace_whole(target) as unfinished:
        unfinished.write_text(page, "utf-8")
