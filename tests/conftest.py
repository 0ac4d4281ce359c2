import os
import shutil
import signal
import sys
import tempfile
from pathlib import Path

import httpx
import pytest
from hypothesis import HealthCheck, settings
from processes import start

# Before Prefect is imported: no test may reach the developer's own server or home.
_HOME = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
for _name in [name for name in os.environ if name.startswith(("PREFECT_", "HURSTWATCH_NOTIFY"))]:
    del os.environ[_name]
os.environ.update(PREFECT_HOME=_HOME.name, PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="CRITICAL", DO_NOT_TRACK="1")
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the tests run in parallel already

# A shell starts a background job with Ctrl-C ignored, and every process that a test starts would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=30, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

SLOWEST_FIRST = (
    "test_real_vintages",
    "test_real_quarterly",
    "test_walkthrough",
    "test_serve",
    "test_worker",
    "test_dask",
    "test_crashes",
)


def pytest_collection_modifyitems(items):
    """Start the long tests first, so that parallel workers end together."""
    items.sort(key=lambda item: item.path.stem not in SLOWEST_FIRST)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """An embedded Prefect server, which flows run in this process report to. Its API's address."""
    from hurstwatch.runtime.session import open_session

    before = dict(os.environ)
    with open_session(tmp_path_factory.mktemp("server") / "any.duckdb") as await_server:
        from prefect.settings import PREFECT_API_URL, temporary_settings

        await_server()
        url = os.environ["PREFECT_API_URL"]
        with temporary_settings({PREFECT_API_URL: url}):
            yield url
    os.environ.clear()
    os.environ.update(before)


@pytest.fixture(scope="session")
def full_server(tmp_path_factory):
    """A server with history and a scheduler, for other processes to use. Its API's address."""
    command = [sys.executable, "-P", "-m", "hurstwatch.runtime.server", 0, "full"]
    home = tmp_path_factory.mktemp("full")
    with start(*command, PREFECT_HOME=home, PREFECT_SERVER_UI_ENABLED="false", DO_NOT_TRACK=1) as process:
        url = f"http://127.0.0.1:{process.stdout.readline().strip()}/api"
        httpx.get(f"{url}/health", timeout=300).raise_for_status()
        yield url


@pytest.fixture
def db(tmp_path):
    return tmp_path / "results.duckdb"


@pytest.fixture(scope="session")
def filled(server, tmp_path_factory):
    """A database of five simulated vintages, 2022-05 to 2022-09, around the demo's break. Do not change it."""
    from samples import write_vintages

    from hurstwatch.flows.pipeline import backfill_flow

    folder = tmp_path_factory.mktemp("filled")
    write_vintages(folder / "source", "2022-05", "2022-06", "2022-07", "2022-08", "2022-09")
    backfill_flow(str(folder / "source"), str(folder / "results.duckdb"), workers=1)
    return folder / "results.duckdb"


@pytest.fixture
def own_copy(filled, db):
    return Path(shutil.copy(filled, db))
