"""From the tables of a studies file to studies."""

from dataclasses import fields, replace
from typing import Any

from hurstwatch.base.errors import EstimationError
from hurstwatch.base.months import parse_month
from hurstwatch.cointegration.settings import MOST_DRAWS, check_shape
from hurstwatch.cointegration.settings import Settings as CointegrationSettings
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.studies.file import (
    StudiesFile,
    check_keys,
    find_series,
    read_choice,
    read_each,
    read_list,
    read_switch,
    suggest,
)
from hurstwatch.studies.panel import LATE_START
from hurstwatch.studies.study import PanelRules, Study, StudyError
from hurstwatch.wrmsm.adhoc import fit_octaves
from hurstwatch.wrmsm.settings import METHOD_SETTINGS, Settings, check_size

_HURST_KEYS = tuple(field.name for field in fields(Settings))
_TEST_KEYS = tuple(field.name for field in fields(CointegrationSettings))
_PANEL_KEYS = ("series", "groups", "exclude", "scale", "window", "start", "stationary", "suspects")
_KEYS = tuple(dict.fromkeys([*_PANEL_KEYS, "hurst", "cointegration", "retired", *_HURST_KEYS, *_TEST_KEYS]))

_QUARTERLY_OCTAVES = (1, 3)
"""Scales of 2 to 8 quarters: the nearest to the usual 4 to 32 months that a few hundred rows allow."""


def _read_series(entry: dict[str, Any], excluded: list[str], dataset: Dataset) -> tuple[str, ...]:
    if "series" not in entry and "groups" not in entry:
        raise StudyError('it names no series. Add series = ["A", "B"], series = "all", or groups = ["housing"].')
    chosen, groups = find_series(read_list(entry, "series"), "series", dataset), dataset.groups
    names = {str(number): group for number, group in enumerate(groups, 1)} | {group.lower(): group for group in groups}
    for group in read_list(entry, "groups"):
        if group.lower() not in names:
            known = f"Groups: {', '.join(groups)}." if groups else "Define it under [dataset.groups]."
            raise StudyError(f"groups: {group!r} is unknown.{suggest(group, groups)} {known}")
        chosen += groups[names[group.lower()]]
    series = tuple(name for name in dict.fromkeys(chosen) if name not in excluded)
    if len(series) < 2:
        raise StudyError(f"it has {len(series)} series, and every analysis needs at least 2.")
    return series


def _read_panel(entry: dict[str, Any], dataset: Dataset) -> PanelRules:
    excluded = find_series(read_list(entry, "exclude"), "exclude", dataset)
    series = () if entry.get("series") in ("all", ["all"]) else _read_series(entry, excluded, dataset)
    if (window := entry.get("window", "expanding")) == "expanding":
        window = None
    elif type(window) is not int or window < 1:
        raise StudyError(
            f"window = {window!r} must be 'expanding', or a rolling window's length in {dataset.frequency.unit}s."
        )
    try:
        start = parse_month(str(entry["start"])) if "start" in entry else None
    except ValueError as error:
        raise StudyError(f"start: {error}.") from error
    scale = read_choice({"scale": dataset.scale} | entry, "scale", ("levels", "logs", "auto"))
    stationary, suspects = (read_choice(entry, key, ("keep", "drop")) for key in ("stationary", "suspects"))
    return PanelRules(series, scale, window, start, stationary, suspects, () if series else tuple(excluded))


def _choose_octaves(panel: PanelRules, dataset: Dataset) -> tuple[int, int]:
    """For a study that names none. Where the data's length is the user's, they have to fit it."""
    usual = Settings.octaves if dataset.frequency.months == 1 else _QUARTERLY_OCTAVES
    if "n_rows" not in dataset.settings:
        return usual
    rows = int(dataset.settings["n_rows"] * (1 - LATE_START))
    return min(usual, fit_octaves(Settings(), rows, len(panel.series or dataset.seen))[0].octaves)


def _gather(entry: dict[str, Any], analysis: str, keys: tuple[str, ...], default: bool) -> dict[str, Any] | None:
    """An analysis's settings: those of its own table, over those that stand in the study. None if it is off."""
    own = entry.get(analysis)
    if isinstance(own, dict):
        check_keys(own, keys, f" of {analysis}")
    elif not read_switch(entry, analysis, default):
        return None
    given = {key: entry[key] for key in keys if key in entry} | (own if isinstance(own, dict) else {})
    return {key: tuple(value) if isinstance(value, list) else value for key, value in given.items()}


def _read_analyses(
    name: str, entry: dict[str, Any], octaves: tuple[int, int]
) -> tuple[Settings | None, CointegrationSettings | None]:
    of_hurst = _gather(entry, "hurst", _HURST_KEYS, default=True)
    of_test = _gather(entry, "cointegration", _TEST_KEYS, default=name != "paper")
    if of_hurst is None and of_test is None:
        raise StudyError("both analyses are off. Turn hurst or cointegration on, or write retired = true.")
    hurst, used = None, set() if of_test is None else set(_TEST_KEYS)
    if of_hurst is not None:
        of_hurst.setdefault("octaves", octaves)
        read = ("method", *METHOD_SETTINGS[Settings(**of_hurst).method])
        hurst = Settings(**{key: value for key, value in of_hurst.items() if key in read})
        used |= {*read}
        if of_test and "draws" in read and of_test.get("draws") == entry.get("draws") == hurst.draws:
            of_test["draws"] = min(hurst.draws, MOST_DRAWS)  # robust allows more than the test does
    for key in sorted({*entry, *(of_hurst or {})} & {*_HURST_KEYS, *_TEST_KEYS} - used):
        if hurst and key in _HURST_KEYS:
            raise StudyError(f"method {hurst.method!r} has no use for {key}. Remove it, or change the method.")
        raise StudyError(f"{key} belongs to an analysis that is off. Remove it, or turn that on.")
    return hurst, None if of_test is None else CointegrationSettings(**of_test)


def _fit_window(study: Study, entry: dict[str, Any], notes: list[str]) -> Study:
    """Refuse a window that allows no analysis, or not a Hurst distribution that was asked for in so many words."""
    if not (window := study.panel.window):
        return study
    width = 2 if "groups" in entry else max(len(study.panel.series), 2)  # a group may yet lose series
    try:
        if study.hurst:
            check_size(window, width, study.hurst.octaves[1])
            return study
    except EstimationError as error:
        if not study.cointegration or entry.keys() & {"hurst", *_HURST_KEYS} - {*_TEST_KEYS}:
            raise StudyError(f"{error} For the test of cointegration alone, write hurst = false.") from error
        notes.append(f"Study {study.name} has the test of cointegration, but no Hurst distribution. {error}")
    check_shape(window, width)
    return replace(study, hurst=None)


def _read_study(name: str, entry: object, dataset: Dataset, notes: list[str]) -> Study | None:
    if not isinstance(entry, dict):
        raise StudyError("it must be a table. Give each study a heading of its own, such as [studies.housing].")
    check_keys(entry, _KEYS)
    if read_switch(entry, "retired", False):
        return None
    panel = _read_panel(entry, dataset)
    return _fit_window(Study(name, panel, *_read_analyses(name, entry, _choose_octaves(panel, dataset))), entry, notes)


def read_studies(file: StudiesFile, dataset: Dataset, notes: list[str]) -> dict[str, Study | None]:
    """Each study of the file, or None for one that says `retired = true`. Adds to `notes`."""
    return read_each(file.path, "study", file.studies, lambda name, entry: _read_study(name, entry, dataset, notes))


def list_built_in(dataset: Dataset) -> dict[str, Study | None]:
    return read_studies(StudiesFile(studies=dict(dataset.studies)), dataset, [])
