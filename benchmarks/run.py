"""Measure the installed hurstwatch beside the baseline, and print the table of docs/performance.md.

Usage: python benchmarks/run.py FOLDER [--only backfill,baseline,light,estimate,scale]
FOLDER holds the real vintages as YYYY-MM.csv. Run it on an idle machine.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import psutil

import hurstwatch
from hurstwatch.runtime.session import open_session
from hurstwatch.simulation.demo import simulate_vintages

HURSTWATCH = str(Path(sys.executable).with_name("hurstwatch"))


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def measure(*command: object, **environment: str) -> Cost:
    """Wall time, and the peak of resident memory summed over the process and its descendants."""
    started, peak = time.perf_counter(), 0
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(list(map(str, command)), stdout=quiet, stderr=quiet, env=os.environ | environment)
    while process.poll() is None:
        with suppress(psutil.Error):
            root = psutil.Process(process.pid)
            peak = max(peak, sum(member.memory_info().rss for member in [root, *root.children(recursive=True)]))
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.25)
    if process.returncode:
        raise SystemExit(f"Failed with status {process.returncode}: {command}")
    return Cost(time.perf_counter() - started, peak / 1e6)


def time_briefly(*command: object) -> float:
    run = partial(subprocess.run, list(map(str, command)), check=True, capture_output=True)
    return statistics.median(timeit.repeat(run, number=1, repeat=9))


def show(work: str, figure: str) -> None:
    print(f"| {work} | {figure} |", flush=True)


def measure_backfill(vintages: Path, scratch: Path) -> None:
    db = scratch / "full.duckdb"
    first = measure(HURSTWATCH, "backfill", "--source", vintages, "--db", db)
    show(
        "full backfill",
        f"{first.seconds:.1f} s, {first.megabytes:.0f} MB, file {db.stat().st_size / 1e6:.0f} MB",
    )
    again = measure(HURSTWATCH, "backfill", "--source", vintages, "--db", db)
    show("the same again", f"{again.seconds:.1f} s, {again.seconds / first.seconds:.3f} of the first")
    with open_session(scratch / "server.duckdb", port=0) as await_server:
        await_server()
        served = measure(HURSTWATCH, "backfill", "--source", vintages, "--db", scratch / "served.duckdb")
    show("full backfill, every task recorded by a full Prefect server", f"{served.seconds:.1f} s")


def measure_baseline(vintages: Path, scratch: Path) -> None:
    """One BLAS thread is the baseline's best case: a second one slows its small regressions down."""
    script = Path(__file__).with_name("baseline.py")
    baseline = measure(sys.executable, script, vintages, OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    show("baseline", f"{baseline.seconds:.0f} s")


def measure_light(vintages: Path, scratch: Path) -> None:
    *_, before, newest = sorted(vintages.glob("*.csv"))
    db = scratch / "almost.duckdb"
    measure(HURSTWATCH, "backfill", "--source", vintages, "--to", before.stem, "--db", db)
    full, empty = [], []
    for attempt in range(3):
        copy = shutil.copy(db, scratch / f"copy{attempt}.duckdb")
        full.append(measure(HURSTWATCH, "run", "--source", newest, "--db", copy).seconds)
        empty.append(measure(HURSTWATCH, "run", "--source", newest, "--db", scratch / f"new{attempt}.duckdb").seconds)
    into_full, into_empty = statistics.median(full), statistics.median(empty)
    show(
        "one vintage, full store and empty",
        f"{into_full:.1f} s, {into_empty:.1f} s: {into_full / into_empty:.2f}",
    )
    imports = time_briefly(sys.executable, "-c", "import duckdb, pandas")
    for command in (["--help"], ["status", "--db", db], ["query", "SELECT * FROM trend", "--db", db]):
        seconds = time_briefly(HURSTWATCH, *command)
        show(str(command[0]), f"{seconds:.2f} s, {seconds / imports:.2f} times the imports' {imports:.2f} s")


def measure_estimate(vintages: Path, scratch: Path) -> None:
    panels = {n: hurstwatch.simulate_panel(n, [0.3] * 7 + [0.7] * 7, seed=1) for n in (709, 7090, 70900)}
    seconds = {n: min(timeit.repeat(partial(hurstwatch.estimate, x), number=1, repeat=5)) for n, x in panels.items()}
    for n in (709, 7090):
        figure = f"{seconds[n]:.3f} s, {seconds[10 * n]:.3f} s: {seconds[10 * n] / seconds[n]:.1f} times"
        show(f"estimate, n = {n} and {10 * n}", figure)
    for draws in (499, 4999, 19999):
        tracemalloc.start()
        hurstwatch.estimate(panels[709], draws=draws)
        show(f"estimate, {draws} draws", f"{tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB at its peak")
        tracemalloc.stop()


def measure_scale(vintages: Path, scratch: Path) -> None:
    """Every simulated vintage keeps its last 709 months, so that only their number grows."""
    for count in (323, 3230):
        folder = scratch / f"simulated{count}"
        folder.mkdir()
        for simulated in simulate_vintages(count, length=709):
            (folder / f"{simulated.vintage:%Y-%m}.csv").write_bytes(simulated.content)
        cost = measure(HURSTWATCH, "backfill", "--source", folder, "--db", scratch / f"{count}.duckdb")
        show(
            f"{count} simulated vintages",
            f"{1000 * cost.seconds / count:.0f} ms each, {cost.megabytes:.0f} MB",
        )


def main() -> None:
    parts = {
        "backfill": measure_backfill,
        "baseline": measure_baseline,
        "light": measure_light,
        "estimate": measure_estimate,
        "scale": measure_scale,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("vintages", type=Path)
    parser.add_argument("--only", default=",".join(parts))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only.split(","):
            parts[name](arguments.vintages, Path(scratch))


if __name__ == "__main__":
    main()
