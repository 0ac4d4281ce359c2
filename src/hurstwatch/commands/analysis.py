"""Commands that compute on one table, outside the pipeline."""

import json
import sys
from argparse import Namespace
from dataclasses import fields

from hurstwatch.arguments import UsageError
from hurstwatch.fredmd.catalogue import PAPER_SERIES, to_canonical
from hurstwatch.fredmd.errors import FormatError
from hurstwatch.fredmd.table import Table, read_file, read_table
from hurstwatch.studies.config import suggest
from hurstwatch.studies.panel import Panel, cut_panel
from hurstwatch.studies.study import Study
from hurstwatch.wrmsm import EstimationError, Settings, decompose, fit
from hurstwatch.wrmsm.inputs import DIFFERENCED, looks_differenced


def _choose_series(table: Table, listed: str | None) -> tuple[str, ...]:
    if listed is None:
        return PAPER_SERIES if table.is_fred_md else table.names
    spelling = {name.lower(): name for name in table.names} | {name: name for name in table.names}
    chosen = []
    for name in filter(None, map(to_canonical, listed.split(","))):
        if not (found := spelling.get(name) or spelling.get(name.lower())):
            raise UsageError(f"--series: the file has no column {name!r}.{suggest(name, table.names)}")
        chosen.append(found)
    if len(set(chosen)) < 2:
        raise UsageError("--series needs at least two names, with commas between.")
    return tuple(dict.fromkeys(chosen))


def _describe_panel(panel: Panel) -> list[str]:
    notes = [f"Left out {name}: {reason}." for name, reason in panel.left_out.items()]
    return notes + [f"Months interpolated in {name}: {count}." for name, count in panel.interpolated.items()]


def _describe_span(panel: Panel) -> dict[str, str]:
    return (
        {"first_month": f"{panel.months[0]:%Y-%m}", "last_month": f"{panel.months[-1]:%Y-%m}"} if panel.months else {}
    )


def estimate(arguments: Namespace) -> None:
    try:
        settings = Settings(**{field.name: getattr(arguments, field.name) for field in fields(Settings)})
    except EstimationError as error:
        raise UsageError(str(error)) from error
    try:
        table = read_table(read_file(arguments.file.expanduser()))
    except FormatError as error:
        raise FormatError(f"{arguments.file}: {error}") from error
    if arguments.until and not table.months:
        raise UsageError("--until needs a file with a column of monthly dates.")
    if arguments.until and table.months and arguments.until < table.months[0]:
        raise UsageError(f"--until is before the file's first month, {table.months[0]:%Y-%m}.")
    study = Study("file", _choose_series(table, arguments.series), "logs" if arguments.logs else "levels")
    panel = cut_panel(table, study, until=arguments.until, prune=False)
    notes = [*table.notes, *_describe_panel(panel)]
    if looks_differenced(table.values if table.is_fred_md else panel.values):
        notes.append(f"Warning: {DIFFERENCED}")
    for note in notes:
        print(note, file=sys.stderr)
    result = fit(panel.values, panel.names, decompose(panel.values, panel.names, settings), settings)
    if arguments.format == "json":
        print(json.dumps(result.to_dict() | _describe_span(panel) | {"notes": notes}))
    else:
        if span := _describe_span(panel):
            print("Months {first_month} to {last_month}".format(**span))
        print(result.summary())
