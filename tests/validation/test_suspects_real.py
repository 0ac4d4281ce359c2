"""Suspects in the 323 real vintages, 1999-08 to 2026-06, when HURSTWATCH_VINTAGES names a folder of them."""

import os
from dataclasses import replace
from datetime import date
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from hurstwatch.datasets.table import parse_vintage
from hurstwatch.validation.revisions import compare_tables
from hurstwatch.validation.suspects import find_suspects

pytestmark = [
    pytest.mark.skipif("HURSTWATCH_VINTAGES" not in os.environ, reason="HURSTWATCH_VINTAGES is not set"),
    pytest.mark.slow,
    pytest.mark.xdist_group("real suspects"),
]


@pytest.fixture(scope="module")
def tables():
    paths = {path.stem: path for path in Path(os.environ["HURSTWATCH_VINTAGES"]).rglob("????-??.csv")}
    return {label: parse_vintage(paths[label].read_bytes()) for label in sorted(paths) if label <= "2026-06"}


def test_few_vintages_have_suspects_and_the_known_errors_are_among_them(tables):
    found = {label: find_suspects(tables[label], tables.get(before)) for before, label in pairwise([None, *tables])}
    assert sum(map(bool, found.values())) <= 25
    (halved,) = found["2002-08"]
    assert (halved.series, halved.month, halved.last_month) == ("DTCTHFNM", date(1996, 6, 1), date(1998, 9, 1))
    assert [(suspect.series, suspect.kind) for suspect in found["2015-01"]] == [("CLAIMSx", "replaced")]
    assert [suspect.series for suspect in found["2015-08"]] == ["CMRMTSPLx"]
    assert found["2002-09"] == found["2015-09"] == []
    assert {suspect.kind for suspect in found["2020-04"] + found["2020-05"]} == {"shock"}
    assert {"PAYEMS", "UNRATE"} <= {suspect.series for suspect in found["2020-05"]}


def test_rotated_names_are_suspects_and_no_rebasing_and_their_mend_is_neither(tables):
    before, table, after = (tables[label] for label in ("2018-05", "2018-06", "2018-07"))
    names = np.array(table.names)
    names[10:22] = np.roll(names[10:22], 1)
    rotated = replace(table, names=tuple(names.tolist()))
    for previous in (before, None):
        assert {(s.series, s.kind) for s in find_suspects(rotated, previous)} == {(n, "swap") for n in names[10:22]}
    assert find_suspects(after, rotated) == []
    revisions = compare_tables(before, rotated) + compare_tables(rotated, after)
    assert {revision.kind for revision in revisions if revision.series in names[10:22]} == {"revision"}
