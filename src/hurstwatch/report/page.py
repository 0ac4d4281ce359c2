"""The HTML report: one file, with Plotly and its data inside."""

import base64
import gzip
import json
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from plotly.offline import get_plotlyjs

from hurstwatch.files import replace_whole
from hurstwatch.report.data import collect_data
from hurstwatch.report.findings import describe_newest, describe_skipped
from hurstwatch.report.status import describe_gaps, is_simulated, list_set_aside, list_vintages
from hurstwatch.storage.connection import connect
from hurstwatch.storage.queries import fetch_records
from hurstwatch.wrmsm.result import MEANING


def write_report(db: Path, target: Path) -> None:
    with connect(db) as connection:
        headline, sentences = describe_newest(connection)
        vintages = list_vintages(connection)
        data = json.dumps(collect_data(connection), default=lambda month: f"{month:%Y-%m}", separators=(",", ":"))
        context = {
            "simulated": is_simulated(connection),
            "alerts": fetch_records(connection, "SELECT * FROM alerts ORDER BY vintage DESC, study, alert, detail"),
            "set_aside": list_set_aside(connection),
            "skipped": describe_skipped(connection),
            "runs": fetch_records(connection, "SELECT * FROM runs ORDER BY run_id DESC LIMIT 1"),
        }
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    page = templates.get_template("report.html").render(
        context,
        headline=headline,
        sentences=sentences,
        meaning=MEANING,
        vintages=vintages,
        gaps=describe_gaps(vintages),
        version=version("hurstwatch"),
        plotly=get_plotlyjs(),
        data=base64.b64encode(gzip.compress(data.encode(), 4, mtime=0)).decode(),
    )
    with replace_whole(target) as unfinished:
        unfinished.write_text(page, "utf-8")
