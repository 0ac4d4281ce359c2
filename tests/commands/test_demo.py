from processes import run
from samples import list_stored


def test_the_demo_finds_its_break_quietly_and_keeps_to_its_folder(tmp_path):
    (tmp_path / "home").mkdir()
    demo = run("demo", cwd=tmp_path, HOME=tmp_path / "home")
    assert demo.returncode == 0, demo.stderr
    assert demo.stdout.startswith("SIMULATED DATA")
    assert "2022-07  A single mode is now rejected" in demo.stdout
    assert all(line.startswith(("Simulating", "Vintages [")) for line in demo.stderr.splitlines())
    assert len(list_stored(tmp_path / "hurstwatch-demo.duckdb")) == 36
    assert "Simulated data." in (tmp_path / "hurstwatch-demo-report.html").read_text()
    assert list((tmp_path / "home").iterdir()) == []
