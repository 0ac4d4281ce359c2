import os
from pathlib import Path

import pytest

from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.datasets.fred_qd import FRED_QD


@pytest.mark.parametrize("dataset", [FRED_MD, FRED_QD], ids=lambda dataset: dataset.name)
def test_every_series_has_a_short_title_of_its_own(dataset):
    named = {*dataset.usual, *dataset.spreads, *dataset.over_base, *dataset.renames.values()}
    assert named | {name for event in dataset.events for name in event.series} <= set(dataset.titles)
    assert len(set(dataset.titles.values())) == len(dataset.titles)
    assert max(map(len, dataset.titles.values())) <= 40


@pytest.mark.slow
@pytest.mark.parametrize(("dataset", "folder"), [(FRED_MD, "HURSTWATCH_VINTAGES"), (FRED_QD, "HURSTWATCH_QD_VINTAGES")])
def test_every_series_of_the_real_vintages_has_a_title(dataset, folder):
    if folder not in os.environ:
        pytest.skip(f"{folder} is not set")
    names = set()
    for path in Path(os.environ[folder]).glob("*.csv"):
        with path.open(encoding="utf-8") as file:
            names.update(file.readline().strip().split(",")[1:])
    assert names
    assert set(map(dataset.spell, names)) <= set(dataset.titles)
