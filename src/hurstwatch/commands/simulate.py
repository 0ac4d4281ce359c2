"""`hurstwatch simulate`: run the Monte Carlo study, print its table and draw its curves."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from hurstwatch.arguments import UsageError
from hurstwatch.commands.output import choose_target, print_table
from hurstwatch.files import replace_whole
from hurstwatch.report.plots import label_design, plot_simulations
from hurstwatch.runtime.session import open_session
from hurstwatch.storage.connection import connect, locate
from hurstwatch.storage.queries import fetch_records
from hurstwatch.storage.workspace import locate_report
from hurstwatch.studies.designs import FAMILIES, Design
from hurstwatch.wrmsm import EstimationError


def _choose_designs(arguments: Namespace) -> list[Design]:
    own = {key: value for key in ("n", "p", "octaves", "noise", "weights") if (value := getattr(arguments, key))}
    if arguments.modes and arguments.design:
        raise UsageError("--modes makes a design of your own: leave --design out.")
    if own and not arguments.modes:
        raise UsageError(f"--{next(iter(own))} belongs to a design of your own: add its --modes, such as 0.3,0.6.")
    try:
        if arguments.modes:
            designs = [Design("own", arguments.modes, own.pop("weights", (1.0,) * len(arguments.modes)), **own)]
        else:
            designs = [design for family in dict.fromkeys(arguments.design or FAMILIES) for design in FAMILIES[family]]
    except EstimationError as error:
        raise UsageError(str(error)) from error
    return [replace(design, runs=arguments.runs or design.runs) for design in designs]


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.1%}"


def _tabulate(methods: dict[str, dict[str, Any]]) -> list[object]:
    robust = methods["robust"]
    error = "-" if robust["mode_error"] is None else f"{robust['mode_error']:.3f}"
    return [
        *(robust["family"], robust["n_months"], robust["n_series"], label_design(robust), robust["n_runs"]),
        *(_percent(methods[method]["right_count"]) for method in ("paper", "gmm", "robust")),
        *(_percent(robust["several_modes"]), error),
        " ".join(_percent(robust[f"{which}_coverage"]) for which in ("mean", "lowest", "highest")),
    ]


def simulate(arguments: Namespace) -> None:
    db, designs = locate(arguments.db), _choose_designs(arguments)
    db.parent.mkdir(parents=True, exist_ok=True)
    target = choose_target(arguments.out, locate_report(db, "simulations"), db)
    with open_session(db) as await_server:
        from hurstwatch.flows.simulation import simulation_flow

        await_server()
        keys = simulation_flow(designs, str(db), arguments.seed, arguments.workers, arguments.dask)
    with connect(db) as connection:
        query = "SELECT * FROM simulations WHERE list_contains($1, design_id) ORDER BY list_position($1, design_id)"
        rows = fetch_records(connection, query, [keys])
    with replace_whole(target) as unfinished:
        plot_simulations(rows).write_html(unfinished, config={"displaylogo": False})
    print("Right count of modes by method; then, for robust: the test's rejections, the error of the modes,")
    print("and how often the 90% intervals cover the mean exponent, the lowest mode and the highest.\n")
    print_table(
        ["family", "n", "p", "modes", "runs", "paper", "gmm", "robust", "rejects", "error", "coverage"],
        [_tabulate({row["method"]: row for row in rows if row["design_id"] == key}) for key in keys],
    )
    print(f"\nDatabase: {db} (view simulations)\nCurves: {target}")
