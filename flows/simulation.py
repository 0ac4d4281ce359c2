"""The Monte Carlo study as a flow. It stores as it goes, and never repeats a run that it has stored."""

from prefect import flow
from prefect.runtime import flow_run

from hurstwatch.flows.ledger import Batch
from hurstwatch.runtime.progress import show_progress
from hurstwatch.runtime.runners import open_workers
from hurstwatch.storage.connection import DEFAULT_DB, connect, locate
from hurstwatch.storage.inventory import count_replicates
from hurstwatch.storage.rows import Rows
from hurstwatch.storage.workspace import locate_workspace
from hurstwatch.storage.writer import open_writer
from hurstwatch.studies.designs import Design, run_design
from hurstwatch.tasks.stage import stage

_VALUES_PER_TASK = 4 * 2**20
_MOST_PER_TASK = 25


@stage("simulate {design.family} {design.modes} from {first}")
def simulate(design: Design, seed: int, first: int, stop: int, run_id: int) -> Rows:
    rows, design_id = Rows(), design.identify(seed)
    if first == 0:
        record = {
            "n_months": design.n,
            "n_series": design.p,
            "true_modes": list(design.modes),
            "true_weights": list(map(float, design.weights)),
            "delta": None if design.delta is None else float(design.delta),
            "octaves": list(design.octaves),
        } | {key: getattr(design, key) for key in ("family", "noise", "mixing")}
        rows.add("simulation_designs", [record], design_id=design_id, seed=seed)
    scores = [score | {"replicate": r} for r in range(first, stop) for score in run_design(design, seed, r)]
    rows.add("simulation_runs", scores, design_id=design_id, run_id=run_id)
    return rows


@flow(name="hurstwatch-simulate", persist_result=False)
def simulation_flow(
    designs: list[Design],
    db: str = DEFAULT_DB,
    seed: int = 0,
    workers: int | None = None,
    dask: str | None = None,
) -> list[str]:
    """Bring each design up to its number of runs. Return the designs' keys in the `simulations` view."""
    path = locate(db)
    with open_writer(path, locate_workspace(path), command="simulate", flow_run_id=flow_run.id) as writer:
        with connect(path) as connection:
            done = count_replicates(connection)
        shares = []
        for design in dict.fromkeys(designs):
            size = max(1, min(_MOST_PER_TASK, _VALUES_PER_TASK // (design.n * design.p)))
            starts = range(done.get(design.identify(seed), 0), design.runs, size)
            shares += [(design, first, min(first + size, design.runs)) for first in starts]
        if total := sum(stop - first for _, first, stop in shares):
            inputs = ({"design": d, "seed": seed, "first": a, "stop": b, "run_id": writer.run_id} for d, a, b in shares)
            batch = Batch(writer)
            with show_progress("Runs", total) as advance, open_workers(len(shares), workers, dask) as pool:
                for rows, (design, first, stop) in zip(pool.map(simulate, inputs), shares, strict=True):
                    batch.add(design.family, rows)
                    advance(stop - first)
            batch.flush()
    return [design.identify(seed) for design in designs]
