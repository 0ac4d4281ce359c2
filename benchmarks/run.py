"""Measure the installed hurstwatch beside a release and the baseline, for docs/performance.md.

Usage: python benchmarks/run.py FOLDER [--release INSTALLED] [--only pipeline,server,baseline,estimate,scale]
FOLDER holds the real vintages as YYYY-MM.csv, and INSTALLED an earlier release, from `pip install --no-deps --target`.
Run it on an idle machine.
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


def time_briefly(*command: object, **environment: str) -> float:
    run = partial(
        subprocess.run, list(map(str, command)), check=True, capture_output=True, env=os.environ | environment
    )
    return statistics.median(timeit.repeat(run, number=1, repeat=9))


def show(work: str, figure: str) -> None:
    print(f"| {work} | {figure} |", flush=True)


def measure_pipeline(vintages: Path, db: Path, **environment: str) -> dict[str, float]:
    """A backfill of all but the newest vintage, the monthly run that adds that, and the commands that only read."""
    *_, before, newest = sorted(vintages.glob("*.csv"))
    call = partial(measure, sys.executable, "-m", "hurstwatch", **environment)
    backfill = ("backfill", "--source", vintages, "--to", before.stem, "--db", db)
    first = call(*backfill)
    figures = {"backfill, s": first.seconds, "its memory, MB": first.megabytes, "its file, MB": db.stat().st_size / 1e6}
    figures["the same again, s"] = call(*backfill).seconds
    copies = [shutil.copy(db, db.with_stem(f"{db.stem}-{attempt}")) for attempt in range(3)]
    figures["monthly run, s"] = statistics.median(call("run", "--source", newest, "--db", c).seconds for c in copies)
    figures["into an empty store, s"] = call("run", "--source", newest, "--db", db.with_stem(f"{db.stem}-new")).seconds
    for words in (["--help"], ["status", "--db", db], ["query", "SELECT * FROM trend", "--db", db]):
        figures[f"{words[0]}, s"] = time_briefly(sys.executable, "-m", "hurstwatch", *words, **environment)
    return figures


def compare_pipelines(vintages: Path, scratch: Path, release: Path | None) -> None:
    was = measure_pipeline(vintages, scratch / "release.duckdb", PYTHONPATH=str(release)) if release else {}
    for work, figure in measure_pipeline(vintages, scratch / "today.duckdb").items():
        show(work, f"{figure:.2f}" + (f", against {was[work]:.2f}: {figure / was[work]:.2f} times" if was else ""))
    show("importing DuckDB and pandas, s", f"{time_briefly(sys.executable, '-c', 'import duckdb, pandas'):.2f}")


def measure_server(vintages: Path, scratch: Path) -> None:
    with open_session(scratch / "server.duckdb", port=0) as await_server:
        await_server()
        served = measure(HURSTWATCH, "backfill", "--source", vintages, "--db", scratch / "served.duckdb")
    show("full backfill, every task recorded by a full Prefect server", f"{served.seconds:.1f} s")


def measure_baseline(vintages: Path, scratch: Path) -> None:
    """One BLAS thread is the baseline's best case: a second one slows its small regressions down."""
    script = Path(__file__).with_name("baseline.py")
    baseline = measure(sys.executable, script, vintages, OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    show("baseline", f"{baseline.seconds:.0f} s")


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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("vintages", type=Path)
    parser.add_argument("--release", type=Path)
    parser.add_argument("--only")
    arguments = parser.parse_args()
    parts = {
        "pipeline": partial(compare_pipelines, release=arguments.release),
        "server": measure_server,
        "baseline": measure_baseline,
        "estimate": measure_estimate,
        "scale": measure_scale,
    }
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only.split(",") if arguments.only else parts:
            parts[name](arguments.vintages, Path(scratch))


if __name__ == "__main__":
    main()
