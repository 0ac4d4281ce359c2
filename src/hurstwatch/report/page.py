"""The HTML report: one file, with Plotly and its data inside."""

import base64
import gzip
import json
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader
from plotly.offline import get_plotlyjs

from hurstwatch.base.files import replace_whole
from hurstwatch.cointegration.settings import FIRM_SHARE
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.report.data import collect_data
from hurstwatch.report.hurst import describe_skipped, read_estimates
from hurstwatch.report.month import read_alerts, read_month
from hurstwatch.report.relations import describe_untested, read_answers
from hurstwatch.report.sparkline import draw_sparkline
from hurstwatch.report.status import describe_failures, describe_gaps, is_simulated, list_set_aside, list_vintages
from hurstwatch.report.suspects import describe_panel_suspects
from hurstwatch.report.wording import count, show_signed
from hurstwatch.storage.connection import Connection, connect_for_findings
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.storage.queries import fetch_records


def _to_json(data: object) -> str:
    """Browsers refuse a whole document for one NaN or Infinity, so those become null."""
    text = json.dumps(data, default=lambda month: f"{month:%Y-%m}", separators=(",", ":"))
    if "NaN" in text or "Infinity" in text:
        return json.dumps(json.loads(text, parse_constant=lambda _: None), separators=(",", ":"))
    return text


def _read_newest(connection: Connection, vintage: date, dataset: Dataset) -> dict[str, Any]:
    alerts, data = read_alerts(connection), _to_json(collect_data(connection, dataset))
    return {
        "month": read_month(connection, vintage, dataset, alerts),
        "alerts": sorted(alerts, key=lambda alert: alert["vintage"], reverse=True),
        "answers": read_answers(connection, vintage),
        "untested": describe_untested(connection, vintage),
        "estimates": read_estimates(connection, vintage, dataset),
        "suspects": describe_panel_suspects(connection, vintage),
        "data": base64.b64encode(gzip.compress(data.encode(), 4, mtime=0)).decode(),
    }


def write_report(db: Path, target: Path) -> None:
    with connect_for_findings(db) as connection:
        vintages, dataset = list_vintages(connection), read_dataset(connection)
        context = {
            "simulated": is_simulated(connection),
            "set_aside": list_set_aside(connection),
            "failures": describe_failures(connection),
            "skipped": describe_skipped(connection),
            "runs": fetch_records(connection, "SELECT * FROM runs ORDER BY run_id DESC LIMIT 1"),
        } | (_read_newest(connection, vintages[-1], dataset) if vintages else {})
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True, trim_blocks=True
    )
    templates.filters |= {"counted": count, "signed": show_signed, "sparkline": draw_sparkline}
    page = templates.get_template("report.html").render(
        context,
        firm_share=FIRM_SHARE,
        vintages=vintages,
        gaps=describe_gaps(vintages, dataset),
        dataset=dataset,
        version=version("hurstwatch"),
        plotly=get_plotlyjs(),
    )
    with replace_whole(target) as unfinished:
        unfinished.write_text(page, "utf-8")
