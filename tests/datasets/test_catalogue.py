import os
from pathlib import Path

import pytest

from hurstwatch.datasets.catalogue import GROUP_OF, TITLES, to_canonical


def test_every_series_has_a_short_title_of_its_own():
    assert set(TITLES) == set(GROUP_OF)
    assert len(set(TITLES.values())) == len(TITLES)
    assert max(map(len, TITLES.values())) <= 40


@pytest.mark.slow
@pytest.mark.skipif("HURSTWATCH_VINTAGES" not in os.environ, reason="needs the real vintages")
def test_every_series_of_the_real_vintages_has_a_title():
    names = set()
    for path in Path(os.environ["HURSTWATCH_VINTAGES"]).glob("*.csv"):
        with path.open(encoding="utf-8") as file:
            names.update(file.readline().strip().split(",")[1:])
    assert names
    assert {to_canonical(name) for name in names} <= set(TITLES)
