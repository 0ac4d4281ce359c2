import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["app", "flows", "tasks", "report", "storage", "studies", "fredmd", "wrmsm"]


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_run_one_way(layer):
    source = "".join(path.read_text("utf-8") for path in (ROOT / layer).glob("*.py"))
    used = set(re.findall(r"(?:from|import) hurstwatch\.?(\w*)", source))
    assert layer in used
    assert used <= set(LAYERS[LAYERS.index(layer) :])


def test_only_storage_uses_duckdb():
    files = [path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")]
    users = {path.parent.name for path in files if re.search(r"(import|from) duckdb", path.read_text("utf-8"))}
    assert users == {"storage"}
