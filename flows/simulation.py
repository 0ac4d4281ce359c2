"""The Monte Carlo study as a flow. It stores as it goes, and never repeats a run that it has stored."""

from collections.abc import Sequence
from pathlib import Path

from prefect import flow
from prefect.runtime import flow_run

from hurstwatch.planning.inventory import count_replicates
from hurstwatch.runtime.progress import show_progress
from hurstwatch.runtime.runners import open_workers
from hurstwatch.simulation.cointegration_designs import CointegrationDesign
from hurstwatch.simulation.designs import Design
from hurstwatch.simulation.pair_designs import PairDesign
from hurstwatch.storage.connection import DEFAULT_DB, connect_to_views, locate
from hurstwatch.storage.originals import read_original
from hurstwatch.storage.tabulate_simulations import tabulate_scores
from hurstwatch.storage.workspace import locate_workspace
from hurstwatch.storage.writer import in_batches, open_writer
from hurstwatch.tasks.simulate import simulate

AnyDesign = Design | CointegrationDesign | PairDesign

_VALUES_PER_TASK = 4 * 2**20
_MOST_PER_TASK = 25


@flow(name="hurstwatch-simulate", persist_result=False)
def simulation_flow(
    designs: Sequence[AnyDesign],
    db: str = DEFAULT_DB,
    seed: int = 0,
    workers: int | None = None,
    dask: str | None = None,
) -> list[str]:
    """Bring each design up to its number of runs. Return the designs' keys in the views of the study."""
    path = locate(db)
    with open_writer(path, locate_workspace(path), "simulate") as writer:
        writer.flow_run_id = flow_run.id
        if shares := _share_out(designs, seed, count_replicates(path)):
            vintages = _read_vintages(path, designs)
            inputs = (
                {"design": design, "seed": seed, "replicates": replicates, "vintage": vintages.get(design)}
                for design, replicates in shares
            )
            total = sum(len(replicates) for _, replicates in shares)
            with show_progress("Runs", total) as advance, open_workers(len(shares), workers, dask) as pool:
                for batch in in_batches(zip(shares, pool.map(simulate, inputs), strict=True)):
                    for (design, replicates), state in batch:
                        writer.hold(tabulate_scores(design, seed, replicates, state.result()))
                        advance(len(replicates))
                    writer.commit()
    return [design.identify(seed) for design in designs]


def _read_vintages(db: Path, designs: Sequence[AnyDesign]) -> dict[AnyDesign, bytes]:
    """The stored file of each design that takes real series."""
    vintages: dict[AnyDesign, bytes] = {}
    for design in designs:
        if not isinstance(design, Design) and design.file_hash:
            with connect_to_views(db) as connection:
                vintages[design] = read_original(connection, design.file_hash)
    return vintages


def _share_out(designs: Sequence[AnyDesign], seed: int, done: dict[str, int]) -> list[tuple[AnyDesign, range]]:
    """The replicates that are still to run, a few to a task."""
    shares = []
    for design in dict.fromkeys(designs):
        columns = design.p**2 // 8 if isinstance(design, PairDesign) else design.p
        size = max(1, min(_MOST_PER_TASK, _VALUES_PER_TASK // max(design.n * columns, 1)))
        for first in range(done.get(design.identify(seed), 0), design.runs, size):
            shares.append((design, range(first, min(first + size, design.runs))))
    return shares
