"""The tables that `hurstwatch simulate` prints."""

from pathlib import Path
from typing import Any

from hurstwatch.commands.output import print_table
from hurstwatch.report.plots import label_design
from hurstwatch.simulation.cointegration_designs import METHODS
from hurstwatch.storage.connection import connect_to_views
from hurstwatch.storage.queries import fetch_records

Cell = dict[str, dict[str, Any]]
"""A design's rows in its view, by method."""


def fetch_cells(db: Path, view: str, keys: list[str]) -> list[Cell]:
    with connect_to_views(db) as connection:
        rows = fetch_records(connection, f"SELECT * FROM {view} WHERE list_contains(?, design_id)", [keys])
    cells = [{row["method"]: row for row in rows if row["design_id"] == key} for key in keys]
    return [cell for cell in cells if cell]


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.1%}"


def _tabulate_modes(methods: Cell) -> list[object]:
    robust = methods["robust"]
    error = "-" if robust["mode_error"] is None else f"{robust['mode_error']:.3f}"
    return [
        *(robust["family"], robust["n_months"], robust["n_series"], label_design(robust), robust["n_runs"]),
        *(_percent(methods[method]["right_count"]) for method in ("paper", "gmm", "robust")),
        *(_percent(robust["several_modes"]), error),
        " ".join(_percent(robust[f"{which}_coverage"]) for which in ("mean", "lowest", "highest")),
    ]


def _tabulate_rivals(methods: Cell) -> list[object]:
    own = methods["hurstwatch"]
    verdicts = [methods.get(method, {}).get("rejects") for method in METHODS]
    counts = [methods.get(method, {}).get("right_count") for method in METHODS]
    counts += [own["too_many"], own["right_names"], own["weight_coverage"]]
    return [
        *(own["design"], own["n_months"], own["n_series"], own["true_relations"], own["n_runs"]),
        *map(_percent, verdicts),
        *(_percent(share if own["true_relations"] else None) for share in counts),
    ]


def print_modes(cells: list[Cell]) -> None:
    print("Right count of modes by method; then, for robust: the test's rejections, the error of the modes,")
    print("and how often the 90% intervals cover the mean exponent, the lowest mode and the highest.\n")
    print_table(
        ["family", "n", "p", "modes", "runs", "paper", "gmm", "robust", "rejects", "error", "coverage"],
        map(_tabulate_modes, cells),
    )
    print()


def print_rivals(cells: list[Cell]) -> None:
    print("How often hurstwatch, Johansen (J, up to 12 series) and Engle-Granger (EG, all pairs, Holm) find")
    print("cointegration at the 5% level: with no true relation, a false alarm. Then how often each counts right, and")
    print(
        "for hurstwatch: too high a count, exactly the right names, and how often the weights' 90% intervals cover.\n"
    )
    columns = ["design", "n", "p", "relations", "runs", "hurstwatch", "Johansen", "Engle-Granger"]
    print_table([*columns, "count", "J", "EG", "too high", "names", "coverage"], map(_tabulate_rivals, cells))
    print()


def _tabulate_maps(methods: Cell) -> list[object]:
    own, both = methods["hurstwatch"], (methods["hurstwatch"], methods["engle-granger"])
    measures = {"any_pair": not own["true_pairs"], "false_share": own["true_pairs"], "found_share": own["true_pairs"]}
    shares = [row[measure] if applies else None for measure, applies in measures.items() for row in both]
    return [own["design"], own["n_months"], own["n_series"], own["n_runs"], *map(_percent, shares)]


def print_maps(cells: list[Cell]) -> None:
    print("The map of pairs, and Engle-Granger (EG) on every pair, at a false-discovery rate of 10%. With no tie: the")
    print("panels with any pair. With 10 planted pairs: the share of reported pairs that are false, and those found.\n")
    print_table(
        ["design", "n", "p", "runs", "any pair", "EG", "false", "EG", "found", "EG"], map(_tabulate_maps, cells)
    )
    print()
