import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

from hurstwatch import HurstwatchError

PACKAGE = Path(__file__).parents[1] / "src" / "hurstwatch"
LAYERS = [
    {"__init__", "__main__", "cli"},
    {"commands"},
    {"api"},
    {"flows"},
    {"tasks"},
    {"planning"},
    {"runtime"},
    {"report"},
    {"stages"},
    {"storage"},
    {"simulation"},
    {"studies"},
    {"validation"},
    {"sources"},
    {"datasets"},
    {"tables"},
    {"cointegration", "wrmsm"},
    {"base"},
]
DEPTHS = {name: depth for depth, names in enumerate(LAYERS) for name in names}

PATHS = [*PACKAGE.glob("*.py"), *(path for top in PACKAGE.iterdir() if top.is_dir() for path in top.rglob("*.py"))]
TREES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): ast.parse(path.read_bytes())
    for path in PATHS
}


def list_imports(tree):
    """Wherever they stand: within functions too, and those for type checkers only."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole.removeprefix("hurstwatch.") in TREES else node.module


def get_package(module):
    return module.split(".")[0]


IMPORTS = {
    module: {name.partition(".")[2] or "__init__" for name in list_imports(tree) if get_package(name) == "hurstwatch"}
    for module, tree in TREES.items()
}


def test_imports_run_down_the_layers():
    pairs = {(get_package(module), get_package(used)) for module in IMPORTS for used in IMPORTS[module]}
    assert ("tasks", "cointegration") in pairs
    assert {(user, used) for user, used in pairs if user != used and DEPTHS[user] >= DEPTHS[used]} == {
        ("__main__", "cli")
    }


def test_no_files_import_each_other_in_a_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(TREES)


def test_only_storage_uses_duckdb():
    assert {get_package(module) for module, tree in TREES.items() if "duckdb" in list_imports(tree)} == {"storage"}


def test_our_errors_have_one_root():
    errors = [
        getattr(import_module(f"hurstwatch.{module}"), node.name)
        for module, tree in TREES.items()
        for node in tree.body
        if isinstance(node, ast.ClassDef) and node.name.endswith("Error")
    ]
    assert len(errors) > 10
    assert [error for error in errors if not issubclass(error, HurstwatchError)] == []


def test_help_imports_no_library():
    script = "import sys; from hurstwatch.cli import build_parser; build_parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-P", "-c", script], text=True).split()
    assert {"numpy", "duckdb", "pandas", "prefect", "apprise", "filelock", "asyncio"} & set(loaded) == set()
