"""What Prefect's UI shows of a run, asked of a real server."""

import httpx
import pytest
from processes import run, wait_for
from samples import fetch_column, write_vintages

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("full server")]

EDGES = {
    "ingest": set(),
    "validate": {"ingest"},
    "screen": {"validate"},
    "inspect": {"validate"},
    "compare": {"validate"},
    "cut": {"validate", "screen"},
    "spectra": {"cut"},
    "estimate": {"cut", "spectra"},
    "cointegrate": {"cut"},
    "map": {"validate"},
    "watch": {"validate", "cointegrate", "map"},
    "explain": {"cut", "estimate"},
    "publish": {
        "validate",
        "screen",
        "inspect",
        "compare",
        "cut",
        "estimate",
        "cointegrate",
        "map",
        "watch",
        "explain",
    },
    "report": {"publish"},
}


def read_graph(server, db):
    """Each stage of the newest run, with the stages that it took results from."""
    flow_run = fetch_column(db, "SELECT flow_run_id FROM runs ORDER BY run_id")[-1]

    def read_nodes():
        nodes = dict(httpx.get(f"{server}/flow_runs/{flow_run}/graph-v2").json()["nodes"])
        return nodes if any(node["label"] == "report" for node in nodes.values()) else None

    nodes = wait_for(read_nodes, 60)
    stages = {key: node["label"].split()[0] for key, node in nodes.items()}
    return [(stages[key], {stages[parent["id"]] for parent in node["parents"]}) for key, node in nodes.items()]


def test_the_graph_has_the_real_dependencies(full_server, db, tmp_path):
    source = write_vintages(tmp_path / "source", *(f"2021-0{month}" for month in range(1, 7)))
    on_server = {"PREFECT_API_URL": full_server, "PREFECT_HOME": tmp_path / "home"}
    assert run("backfill", "--source", source, "--db", db, "--workers", 2, **on_server).returncode == 0
    graph = read_graph(full_server, db)
    assert {stage for stage, _ in graph} == {*EDGES, "process"}
    assert dict(graph)["publish"] == {"process"}

    assert run("run", "--source", write_vintages(source, "2021-07"), "--db", db, **on_server).returncode == 0
    assert sorted(read_graph(full_server, db)) == sorted(EDGES.items())
