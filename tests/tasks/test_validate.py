from datetime import date

import numpy as np
import pandas as pd
import pytest
from samples import edit_line, get_vintages, make_table, make_walks

from hurstwatch.storage.inventory import FileRecord
from hurstwatch.tasks.compare import compare
from hurstwatch.tasks.expectations import BrokenCheckError, Rule, apply_rules
from hurstwatch.tasks.ingest import ingest
from hurstwatch.tasks.stage import Vintage
from hurstwatch.tasks.validate import validate

FILE = FileRecord(date(2021, 1, 1), "0" * 64, "2021-01.csv", "here")
CLEAN = get_vintages()["2021-01"]
LINES = CLEAN.split(b"\r\n")


def list_failures(vintage):
    return {check.name: check.severity for check in validate.fn(vintage) if not check.passed}


@pytest.mark.parametrize(
    ("content", "failures"),
    [
        (CLEAN, {}),
        (edit_line(CLEAN, 9, lambda line: ""), {"calendar": "error"}),
        (edit_line(CLEAN, 9, lambda line: f"{line}\r\n{line}"), {"duplicate_months": "error"}),
        (edit_line(CLEAN, 0, lambda line: line.replace("GS5", "gs10")), {"duplicate_series": "error"}),
        (edit_line(CLEAN, 9, lambda line: line + "x"), {"types": "error"}),
        (edit_line(CLEAN, 1, lambda line: line + ".5"), {"codes": "error"}),
        (edit_line(CLEAN, 1, lambda line: ""), {"codes_present": "warning"}),
        (b"\n".join(LINES[:-5]), {"last_month": "error"}),
        (b"\n".join(LINES[:2] + LINES[-21:]), {"coverage": "error", "short_series": "warning"}),
    ],
    ids=lambda value: "+".join(value) if isinstance(value, dict) else "",
)
def test_each_fault_fails_its_own_check(content, failures):
    assert list_failures(ingest.fn(FILE, content)) == failures


def test_differenced_data_is_a_warning():
    changes = {name: np.diff(walk) for name, walk in make_walks("abc", n=733).items()}
    assert list_failures(Vintage(FILE, make_table(changes))) == {"levels": "warning"}


def test_the_comparison_with_the_vintage_before_only_warns():
    old = make_walks("abcd")
    new = {"a": old["a"] * 2, "b": np.where(np.arange(400) < 100, np.nan, old["b"]), "c": old["c"]}
    rows = compare.fn(Vintage(FILE, make_table(new)), Vintage(FILE, make_table(old)), True, (), 1)
    checks = rows.to_tables()["file_checks"].to_pylist()
    assert {(check["severity"], check["passed"]) for check in checks} == {("warning", False)}
    assert {c["name"]: c["detail"][-2] for c in checks} == {"series_lost": "d", "history_cut": "b", "rebasing": "a"}


def test_a_broken_check_is_not_blamed_on_the_data():
    rule = Rule("mine", "error", "ExpectColumnMaxToBeBetween", {"column": "absent", "max_value": 1}, "", "")
    with pytest.raises(BrokenCheckError, match="'mine' could not run"):
        apply_rules(pd.DataFrame({"present": [1]}), [rule])
