"""The designs that the flags of `hurstwatch simulate` ask for."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hurstwatch.base.errors import EstimationError
from hurstwatch.commands.flags import UsageError
from hurstwatch.datasets.table import Table, parse_vintage
from hurstwatch.simulation import cointegration_designs, pair_designs
from hurstwatch.simulation.cointegration_designs import CointegrationDesign
from hurstwatch.simulation.designs import FAMILIES, Design
from hurstwatch.simulation.pair_designs import PairDesign
from hurstwatch.storage.connection import connect_to_views, read_file_format
from hurstwatch.storage.originals import read_original
from hurstwatch.storage.queries import fetch_records

TieDesign = CointegrationDesign | PairDesign


def choose_designs(arguments: Namespace) -> list[Design]:
    """The designs that count modes."""
    own = {key: value for key in ("n", "p", "octaves", "noise", "weights") if (value := getattr(arguments, key))}
    families = [family for family in dict.fromkeys(arguments.design or FAMILIES) if family in FAMILIES]
    if arguments.modes and arguments.design:
        raise UsageError("--modes makes a design of your own: leave --design out.")
    if not arguments.modes and (stray := [key for key in own if families or key not in ("n", "p")]):
        raise UsageError(f"--{stray[0]} belongs to a design of your own: add its --modes, such as 0.3,0.6.")
    try:
        if arguments.modes:
            designs = [Design("own", arguments.modes, own.pop("weights", (1.0,) * len(arguments.modes)), **own)]
        else:
            designs = [design for family in families for design in FAMILIES[family]]
    except EstimationError as error:
        raise UsageError(str(error)) from error
    return [replace(design, runs=arguments.runs or design.runs) for design in designs]


def _read_newest(db: Path) -> tuple[str, Table] | None:
    """The newest stored vintage: its file's hash, and its table."""
    if read_file_format(db):
        with connect_to_views(db) as connection:
            for row in fetch_records(connection, "SELECT file_hash FROM vintages ORDER BY vintage DESC LIMIT 1"):
                return row["file_hash"], parse_vintage(read_original(connection, row["file_hash"]))
    return None


def choose_cointegration_designs(arguments: Namespace, db: Path) -> tuple[list[TieDesign], list[str]]:
    """The designs that can be run, and a note on those that cannot."""
    known: dict[str, Sequence[TieDesign]] = {**cointegration_designs.FAMILIES, **pair_designs.FAMILIES}
    families = [] if arguments.modes else [family for family in arguments.design or known if family in known]
    changes = {key: value for key in ("n", "p", "runs") if (value := getattr(arguments, key))}
    is_real = any(design.is_real for family in families for design in known[family])
    newest = _read_newest(db) if is_real else None
    designs, skipped = [], {}
    for standard in (design for family in families for design in known[family]):
        try:
            design = replace(standard, **changes)
            if design.is_real:
                if not newest:
                    raise EstimationError("Real series are needed. Store a vintage in --db with `hurstwatch run`.")
                design = replace(design, file_hash=newest[0])
                design.cut_real_series(newest[1])
            designs.append(design)
        except EstimationError as error:
            skipped[f"{standard.title} (p = {changes.get('p', standard.p)})"] = str(error)
    notes = [
        f"Skipped {', '.join(name for name in skipped if skipped[name] == reason)}. {reason}"
        for reason in dict.fromkeys(skipped.values())
    ]
    return list(dict.fromkeys(designs)), notes
