import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "src" / "hurstwatch"
LAYERS = "flows tasks planning runtime report storage studies fredmd tables cointegration wrmsm".split()  # noqa: SIM905


def read_source(layer):
    return "".join(path.read_text("utf-8") for path in (PACKAGE / layer).rglob("*.py"))


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    used = set(re.findall(r"(?:from|import) hurstwatch\.?(\w*)", read_source(layer)))
    assert used <= {*LAYERS[LAYERS.index(layer) :], "files"}


def test_only_storage_uses_duckdb():
    folders = [path.name for path in PACKAGE.iterdir() if path.is_dir()]
    assert {name for name in folders if re.search(r"(import|from) duckdb", read_source(name))} == {"storage"}
