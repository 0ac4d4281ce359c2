import pytest
from samples import get_vintages

from hurstwatch.cli import main

JULY = get_vintages()["2022-07"]


@pytest.fixture
def call(capsys, tmp_path, monkeypatch):
    """Run a command in this process, from an empty folder: its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "july.csv").write_bytes(JULY)

    def call(*words):
        capsys.readouterr()
        try:
            status = main(list(map(str, words)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call
