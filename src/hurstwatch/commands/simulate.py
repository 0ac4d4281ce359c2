"""`hurstwatch simulate`: run the Monte Carlo study, print its tables and draw its curves."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from hurstwatch.arguments import UsageError
from hurstwatch.commands.output import choose_target
from hurstwatch.commands.simulation_tables import fetch_cells, print_modes, print_rivals
from hurstwatch.files import replace_whole
from hurstwatch.fredmd.table import Table, read_monthly
from hurstwatch.report.cointegration_plots import plot_rivals
from hurstwatch.report.plots import join_figures, plot_simulations
from hurstwatch.runtime.session import open_session
from hurstwatch.storage.connection import check_path, connect_to_views, locate, read_file_format
from hurstwatch.storage.originals import read_original
from hurstwatch.storage.queries import fetch_records
from hurstwatch.storage.schema import count_formats
from hurstwatch.storage.workspace import locate_report, locate_workspace
from hurstwatch.storage.writer import open_writer
from hurstwatch.studies import cointegration_designs
from hurstwatch.studies.cointegration_designs import ROTATED, CointegrationDesign, cut_real_series
from hurstwatch.studies.designs import FAMILIES, Design
from hurstwatch.wrmsm import EstimationError


def _choose_designs(arguments: Namespace) -> list[Design]:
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
                return row["file_hash"], read_monthly(read_original(connection, row["file_hash"]))
    return None


def _choose_cointegration_designs(arguments: Namespace, db: Path) -> tuple[list[CointegrationDesign], list[str]]:
    """The designs that can be run, and a note on those that cannot."""
    known = cointegration_designs.FAMILIES
    families = [] if arguments.modes else [family for family in arguments.design or known if family in known]
    changes = {key: value for key in ("n", "p", "runs") if (value := getattr(arguments, key))}
    newest = _read_newest(db) if "rotated" in families else None
    designs, skipped = [], {}
    for standard in (design for family in families for design in known[family]):
        try:
            design = replace(standard, **changes)
            if design.name in ROTATED:
                if not newest:
                    raise EstimationError("Real series are needed. Store a vintage in --db with `hurstwatch run`.")
                design = replace(design, file_hash=newest[0])
                cut_real_series(design, newest[1])
            designs.append(design)
        except EstimationError as error:
            skipped[f"{standard.name} (p = {changes.get('p', standard.p)})"] = str(error)
    notes = [
        f"Skipped {', '.join(name for name in skipped if skipped[name] == reason)}. {reason}"
        for reason in dict.fromkeys(skipped.values())
    ]
    return list(dict.fromkeys(designs)), notes


def _upgrade(db: Path) -> None:
    """Before the long part, so that the user hears at once of a table of theirs that had to be renamed."""
    if 0 < read_file_format(db) < count_formats():
        with open_writer(db, locate_workspace(db), "simulate") as writer:
            writer.commit()
        print(*writer.notes, sep="\n", flush=True)


def simulate(arguments: Namespace) -> None:
    db, of_modes = locate(arguments.db), _choose_designs(arguments)
    of_relations, notes = _choose_cointegration_designs(arguments, db)
    if not of_modes and not of_relations:
        raise UsageError("\n".join(notes))
    check_path(db)
    db.parent.mkdir(parents=True, exist_ok=True)
    target = choose_target(arguments.out, locate_report(db, "simulations"), db)
    _upgrade(db)
    with open_session(db) as await_server:
        from hurstwatch.flows.simulation import simulation_flow

        await_server()
        keys = simulation_flow([*of_modes, *of_relations], str(db), arguments.seed, arguments.workers, arguments.dask)

    figures, views = [], []
    for view, show, plot in (
        ("simulations", print_modes, plot_simulations),
        ("cointegration_simulations", print_rivals, plot_rivals),
    ):
        if cells := fetch_cells(db, view, keys):
            show(cells)
            figures.append(plot([row for cell in cells for row in cell.values()]))
            views.append(f"view {view}")
    with replace_whole(target) as unfinished:
        unfinished.write_text(join_figures(figures), "utf-8")
    print(*notes, f"Database: {db} ({', '.join(views)})", f"Curves: {target}", sep="\n")
