import shutil

import pytest
from samples import backfill

from hurstwatch.simulation.demo import simulate_vintages

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
STUDY = '[studies.recent]\nseries = ["TB3MS", "FEDFUNDS", "GS5"]\nscale = "logs"\nwindow = 480'
RELATION = '[relations]\nmine = "HOUSTS - HOUSTW"'


@pytest.fixture(scope="session")
def planted(server, tmp_path_factory):
    """The demo's story in six vintages: two relations and a typo, then one relation. The newest lacks a value."""
    folder = tmp_path_factory.mktemp("planted")
    (folder / "source").mkdir()
    (folder / "studies.toml").write_text(f"{STUDY}\n{RELATION}")
    for simulated in simulate_vintages():
        label = f"{simulated.vintage:%Y-%m}"
        if label in ("2021-04", "2021-05", "2021-06", "2023-03", "2023-04", "2023-05"):
            rows = [line.split(b",") for line in simulated.content.split(b"\n")]
            if label == "2023-05":
                rows[600][rows[0].index(b"TB3MS")] = b""
            (folder / "source" / f"{label}.csv").write_bytes(b"\n".join(map(b",".join, rows)))
    backfill(folder / "source", folder / "results.duckdb", studies=str(folder / "studies.toml"))
    return folder / "results.duckdb"


class Report:
    """A page whose `open` and `choose` wait for the drawing that they start."""

    def __init__(self, page):
        self.page = page

    def __getattr__(self, name):
        return getattr(self.page, name)

    def settle(self):
        self.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        self.wait_for_selector("body[data-ready]")
        return self

    def open(self, *parts):
        for part in parts:
            self.click(f"#{part} > summary")
        self.settle()

    def choose(self, box, option):
        self.select_option(f"#{box}", option)
        self.settle()


@pytest.fixture
def open_report():
    """Opens a database's report in Chromium, and fails the test on a script's error, a dialog or a request."""
    if not BROWSER:
        pytest.skip("no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    problems, requests = [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER, args=OFFLINE).new_context(offline=True).new_page()
        page.set_default_timeout(120_000)
        page.on("pageerror", problems.append)
        page.on("dialog", problems.append)
        page.on("request", lambda request: requests.append(request.url))

        def visit(db):
            page.goto((db.parent / "results-report.html").as_uri())
            return Report(page).settle()

        yield visit
    assert problems == []
    assert [url for url in requests if not url.startswith(("file:", "data:", "blob:"))] == []
