"""Store whole vintages, a batch at a time, and refresh the report."""

import gc
from collections.abc import Sequence

from hurstwatch.planning.run import Run
from hurstwatch.report.page import write_report
from hurstwatch.stages.results import VintageResults
from hurstwatch.storage.workspace import locate_report
from hurstwatch.tasks.stage import task


@task("publish {label}")
def publish(label: str, run: Run, batch: Sequence[VintageResults]) -> str:
    """Returns the label, for later tasks to wait for."""
    gc.collect()  # Prefect's finished tasks hold the batch before in reference cycles
    run.store(batch)
    return label


@task("report")
def report(run: Run) -> None:
    """The results are safe by now, so a report that cannot be written fails no run."""
    target = locate_report(run.db)
    try:
        write_report(run.db, target)
    except OSError as error:
        run.summary.notes.append(f"Could not write {target}: {error.strerror}. Try `hurstwatch report --out`.")
