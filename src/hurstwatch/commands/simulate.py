"""`hurstwatch simulate`: run the Monte Carlo study, print its tables and draw its curves."""

from argparse import Namespace
from pathlib import Path

from hurstwatch.commands.flags import (
    Commands,
    UsageError,
    add_command,
    add_workers,
    read_numbers,
    read_octaves,
    read_whole,
)

FAMILIES = ("fred", "bimodal", "unequal", "close-pair", "equidistant")
COINTEGRATION_FAMILIES = ("no-cointegration", "rotated", "cointegration", "short", "pairs", "stated")
MAP_FAMILIES = ("map-untied", "map-planted")


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, simulate, "run the Monte Carlo study")
    add = parser.add_argument
    add(
        "--design",
        choices=FAMILIES + COINTEGRATION_FAMILIES + MAP_FAMILIES,
        action="append",
        help="only this family; may be repeated (default: all). From no-cointegration on they try the test of "
        "cointegration, and the last two the map of pairs. "
        "Rotated designs take their series from the newest vintage in the database",
    )
    add("--runs", type=read_whole(1), metavar="N", help="runs of each design (default: 40 to 500, by design)")
    add("--modes", type=read_numbers, metavar="H1,H2", help="a design of your own, with these Hurst modes")
    add("--weights", type=read_numbers, metavar="W1,W2", help="with --modes: their weights (default: equal)")
    add(
        "--n",
        "-n",
        type=read_whole(2),
        help="observations, with --modes (default: 709) or a cointegration family (60 to 800)",
    )
    add("--p", "-p", type=read_whole(2), help="series, with --modes (default: 14) or a cointegration family (2 to 90)")
    add("--octaves", type=read_octaves, metavar="J1,J2", help="with --modes: default 2,5")
    add(
        "--noise",
        choices=("gaussian", "student", "volatility", "shock"),
        help="with --modes: default gaussian",
    )
    add("--seed", type=read_whole(0), default=0)
    add("--out", type=Path, metavar="FILE", help="HTML file for the curves (default: beside the database)")
    add_workers(parser, dask=True)


def _upgrade(db: Path) -> None:
    """Before the long part, so that the user hears at once of a table of theirs that had to be renamed."""
    from hurstwatch.storage.connection import needs_upgrade, read_file_format
    from hurstwatch.storage.workspace import locate_workspace
    from hurstwatch.storage.writer import open_writer

    if read_file_format(db) and needs_upgrade(db):
        with open_writer(db, locate_workspace(db), "simulate") as writer:
            writer.commit()
        for note in writer.notes:
            print(note, flush=True)


def simulate(arguments: Namespace) -> None:
    from hurstwatch.base.files import replace_whole
    from hurstwatch.commands.output import choose_target
    from hurstwatch.commands.simulation_designs import choose_cointegration_designs, choose_designs
    from hurstwatch.commands.simulation_tables import fetch_cells, print_maps, print_modes, print_rivals
    from hurstwatch.report.cointegration_plots import plot_rivals
    from hurstwatch.report.pair_plots import plot_map_rivals
    from hurstwatch.report.plots import join_figures, plot_simulations
    from hurstwatch.runtime.session import open_session
    from hurstwatch.storage.connection import check_path, locate
    from hurstwatch.storage.workspace import locate_report

    db, of_modes = locate(arguments.db), choose_designs(arguments)
    of_relations, notes = choose_cointegration_designs(arguments, db)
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
        ("pair_simulations", print_maps, plot_map_rivals),
    ):
        if cells := fetch_cells(db, view, keys):
            show(cells)
            figures.append(plot([row for cell in cells for row in cell.values()]))
            views.append(f"view {view}")
    with replace_whole(target) as unfinished:
        unfinished.write_text(join_figures(figures), "utf-8")
    print(*notes, f"Database: {db} ({', '.join(views)})", f"Curves: {target}", sep="\n")
