"""Leave one `serve` alone with a bad site and a bad machine, and print how it fared.

Usage: python benchmarks/soak.py FOLDER [--vintages 24] [--kills 30] [--seed 0] [--minutes 60]
FOLDER holds the real vintages as YYYY-MM.csv. A replica of the Fed's site releases the newest of them in turn, some of
them badly. After each change a look is asked for through Prefect's API, and processes are killed at random moments.
"""

import argparse
import random
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
import pandas
import psutil

import hurstwatch
from hurstwatch.base.months import list_months, parse_month

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))

from inbox import Inbox, listen
from processes import HURSTWATCH, create_flow_run, find_free_port, make_environment
from replica import NOT_FOUND, serve_replica
from samples import drop_a_name, revise

FAULTS = ("late", "cut off", "damaged", "re-issued")
HISTORY_VIEWS = ("history", "cointegration_history", "beliefs", "set_aside")
HISTORY_COLUMNS = ("run_id", "run_at", "version")


@dataclass(frozen=True)
class Release:
    """A change of the site, and the words that should then reach the user."""

    vintage: str
    name: str
    content: bytes
    news: str


def plan_releases(files: list[Path], rng: random.Random) -> list[Release]:
    """Every second vintage or so, but not the first, has one of the faults."""
    chosen = rng.sample(files[1:], len(files) // 2)
    faults = {file: FAULTS[place % len(FAULTS)] for place, file in enumerate(chosen)}
    releases = []
    for file in files:
        content, fault, name = file.read_bytes(), faults.get(file), f"monthly/{file.stem}-md.csv"
        crlf = b"\r\n".join(content.splitlines())
        spoilt = {"late": NOT_FOUND, "cut off": content[: len(content) // 2], "damaged": drop_a_name(crlf)}
        if fault in spoilt:
            releases.append(Release(file.stem, name, spoilt[fault], "Set aside"))
        releases.append(Release(file.stem, name, content, "New vintage"))
        if fault == "re-issued":
            releases.append(Release(file.stem, name.replace("-", "-rev-", 1), revise(crlf), "Re-issued vintage"))
    return releases


class Service:
    """`serve`, started again a second after it ends, as systemd would. What it leaves behind is not cleared away."""

    def __init__(self, source: str, db: Path, notify: str, deadline: float) -> None:
        port = find_free_port()
        self.api = f"http://127.0.0.1:{port}/api"
        self.log = db.with_suffix(".log")
        self.kills = Counter[str]()
        self._command = [*HURSTWATCH, "serve", "--source", source, "--db", str(db), "--port", str(port)]
        self._command += ["--cron", "0 0 29 2 *"]
        self._environment = make_environment(HURSTWATCH_NOTIFY=notify, SOAK=db)
        self._deadline = deadline
        self._start()

    def _start(self) -> None:
        with self.log.open("ab") as log:
            self._process = subprocess.Popen(self._command, stdout=log, stderr=log, env=self._environment)

    def look(self) -> None:
        """Ask for looks until one comes to an end by itself."""
        flow_run = state = None
        while state not in ("COMPLETED", "FAILED"):
            if time.monotonic() > self._deadline:
                raise SystemExit(f"Out of time. The last of serve's output:\n{self.log.read_text()[-2000:]}")
            time.sleep(0.5)
            if self._process.poll() is not None:
                time.sleep(1)
                self._start()
            with suppress(httpx.HTTPError):
                if flow_run is None or state == "CRASHED":
                    deployment = self._get("deployments/name/hurstwatch-monthly/monthly")["id"]
                    flow_run, state = create_flow_run(self.api, deployment), None
                state = self._get(f"flow_runs/{flow_run}")["state_type"]

    def _get(self, path: str) -> dict:
        return httpx.get(f"{self.api}/{path}", timeout=60).raise_for_status().json()

    def kill_at_random(self, count: int, seconds: float, rng: random.Random) -> None:
        """Kill serve, its server or a flow's process, each time within `seconds` of the last."""
        target = self.kills.total() + count
        while self.kills.total() < target and time.monotonic() < self._deadline:
            time.sleep(rng.uniform(0, seconds))
            with suppress(psutil.Error):
                victims = {"serve": psutil.Process(self._process.pid)}
                for child in victims["serve"].children():
                    for name, sign in (("its server", "runtime.server"), ("a flow's process", "spawn_main")):
                        victims |= {name: child} if sign in " ".join(child.cmdline()) else {}
                name = rng.choice(sorted(victims))
                if victims[name].status() != psutil.STATUS_ZOMBIE:
                    victims[name].kill()
                    self.kills[name] += 1

    def count_states(self) -> Counter[str]:
        runs = httpx.post(f"{self.api}/flow_runs/filter", timeout=60).raise_for_status().json()
        return Counter(run["state_type"].lower() for run in runs if not run["auto_scheduled"])

    def stop(self) -> int:
        """Stop serve. How many processes, of this or any earlier start, outlive it by five seconds."""
        self._process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(60)
        time.sleep(5)
        everyone = psutil.process_iter(["environ"])
        left = [one for one in everyone if (one.info["environ"] or {}).get("SOAK") == self._environment["SOAK"]]
        for process in left:
            process.kill()
        return len(left)


def read_views(db: Path) -> dict[str, pandas.DataFrame]:
    """Every view's rows, less the record of which run stored what."""
    with hurstwatch.connect(db) as connection:
        views = connection.execute("SELECT DISTINCT view_name FROM duckdb_views() WHERE NOT internal").fetchall()
        columns = f"COLUMNS(lambda name: name NOT IN {HISTORY_COLUMNS})"
        return {
            view: connection.execute(f'SELECT {columns} FROM "{view}" ORDER BY ALL').df()
            for (view,) in views
            if view not in HISTORY_VIEWS
        }


def count_mentions(release: Release, messages: list[str]) -> int:
    spans = re.findall(rf"^(?:Earlier.*?: )?{release.news}s?:? ([\d\-, to]+)", "\n".join(messages), re.MULTILINE)
    ranges = re.findall(r"(\d{4}-\d\d)(?: to (\d{4}-\d\d))?", " ".join(spans))
    months = [month for first, last in ranges for month in list_months(parse_month(first), parse_month(last or first))]
    return months.count(parse_month(release.vintage))


def soak(files: list[Path], kills: int, rng: random.Random, minutes: float, scratch: Path) -> bool:
    started, db = time.monotonic(), scratch / "soaked.duckdb"
    releases = plan_releases(files, rng)
    kills_at = Counter(rng.choices(range(1, len(releases)), k=kills))
    with serve_replica() as site, listen(Inbox()) as inbox:
        service = Service(site.url, db, inbox.url, started + 60 * minutes)
        try:
            for step, release in enumerate(releases):
                print(f"{release.name}: {release.news}, with {kills_at[step]} kills", file=sys.stderr, flush=True)
                site.publish(release.name, release.content)
                inbox.status = 503 if step % 8 == 5 else 200
                if not kills_at[step]:
                    began = time.monotonic()
                    service.look()
                    seconds = time.monotonic() - began
                    continue
                killer = threading.Thread(target=service.kill_at_random, args=(kills_at[step], seconds, rng))
                killer.start()
                while killer.is_alive():
                    service.look()
            inbox.status = 200
            service.look()
            states = service.count_states()
        finally:
            left = service.stop()
            messages = inbox.take()
            (scratch / "messages.txt").write_text("\n\n".join(messages))
        calm = scratch / "calm.duckdb"
        command = [*HURSTWATCH, "backfill", "--source", site.url, "--db", calm, "--workers", "1"]
        subprocess.run(command, env=make_environment(HURSTWATCH_NOTIFY=""), check=True, stdout=sys.stderr)

    ours, undisturbed = read_views(db), read_views(calm)
    unequal = [view for view in undisturbed if not ours[view].equals(undisturbed[view])]
    mentions = Counter(min(count_mentions(release, messages), 2) for release in releases)
    tracebacks = service.log.read_text().count("Traceback")
    for what, figure in {
        "releases": ", ".join(f"{count} × {news}" for news, count in Counter(one.news for one in releases).items()),
        "kills": ", ".join(f"{count} of {name}" for name, count in service.kills.items()),
        "flow runs": ", ".join(f"{count} {state}" for state, count in states.items()),
        "views equal to an undisturbed backfill's": f"{len(ours) - len(unequal)} of {len(ours)} {unequal or ''}",
        "news": f"{mentions[1]} told once, {mentions[2]} more often, {mentions[0]} never, in {len(messages)} messages",
        "processes left": left,
        "tracebacks": tracebacks,
        "minutes": round((time.monotonic() - started) / 60),
    }.items():
        print(f"| {what} | {figure} |")
    return not (unequal or mentions[0] or left or set(states) - {"completed", "failed", "crashed"})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    for name, default in (("vintages", 24), ("kills", 30), ("seed", 0), ("minutes", 60)):
        parser.add_argument(f"--{name}", type=int, default=default)
    arguments = parser.parse_args()
    files = sorted(arguments.folder.glob("????-??.csv"))[-arguments.vintages :]
    if len(files) < 2:
        parser.error(f"{arguments.folder} must hold at least two vintages, named YYYY-MM.csv")
    scratch = Path(tempfile.mkdtemp(prefix="soak-"))
    print(f"The databases, serve's output and the messages stay in {scratch}", file=sys.stderr)
    sys.exit(0 if soak(files, arguments.kills, random.Random(arguments.seed), arguments.minutes, scratch) else 1)


if __name__ == "__main__":
    main()
