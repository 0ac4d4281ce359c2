"""Read users' studies from a TOML file."""

import tomllib
from collections.abc import Collection, Iterable
from dataclasses import fields, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from hurstwatch.base.errors import EstimationError
from hurstwatch.base.months import parse_month
from hurstwatch.cointegration.settings import MOST_DRAWS, check_shape
from hurstwatch.cointegration.settings import Settings as CointegrationSettings
from hurstwatch.datasets.catalogue import GROUP_OF, GROUPS, to_canonical
from hurstwatch.studies.study import PanelRules, Study, StudyError
from hurstwatch.wrmsm.settings import METHOD_SETTINGS, Settings, check_size

EXAMPLES = Path(__file__).with_name("examples.toml")

_HURST_KEYS = tuple(field.name for field in fields(Settings))
_TEST_KEYS = tuple(field.name for field in fields(CointegrationSettings))
_PANEL_KEYS = ("groups", "exclude", *(field.name for field in fields(PanelRules)))
_KEYS = tuple(dict.fromkeys([*_PANEL_KEYS, "hurst", "cointegration", "retired", *_HURST_KEYS, *_TEST_KEYS]))
_GROUP_NAMES = {str(number): group for number, group in enumerate(GROUPS, 1)} | {group: group for group in GROUPS}


def suggest(word: str, choices: Iterable[str]) -> str:
    """' Did you mean …?' for the nearest choice, or nothing."""
    folded = {choice.lower(): choice for choice in choices}
    return "".join(f" Did you mean {folded[near]!r}?" for near in get_close_matches(word.lower(), folded, 1))


def _read_list(entry: dict[str, Any], key: str) -> list[str]:
    values = entry.get(key, [])
    if not isinstance(values, list) or not all(type(value) in (str, int) for value in values):
        raise StudyError(f'{key} = {values!r} must be a list of names, such as {key} = ["A", "B"].')
    return [str(value) for value in values]


def _read_choice(entry: dict[str, Any], key: str, choices: tuple[str, ...]) -> Any:
    if (value := entry.get(key, choices[0])) not in choices:
        raise StudyError(f"{key} = {value!r} must be {' or '.join(map(repr, choices))}.")
    return value


def _read_switch(entry: dict[str, Any], key: str, default: bool) -> bool:
    if not isinstance(value := entry.get(key, default), bool):
        raise StudyError(f"{key} = {value!r} must be true or false, without quotes.")
    return value


def _read_series(entry: dict[str, Any], known: Collection[str]) -> tuple[str, ...]:
    spelling = {name.lower(): name for name in known}

    def resolve(key: str) -> list[str]:
        for name in (names := _read_list(entry, key)):
            if to_canonical(name).lower() not in spelling:
                raise StudyError(f"{key}: {name!r} is not in FRED-MD or any stored vintage.{suggest(name, known)}")
        return [spelling[to_canonical(name).lower()] for name in names]

    if "series" not in entry and "groups" not in entry:
        raise StudyError('it names no series. Add series = ["GS10", "GS5"] or groups = ["housing"].')
    chosen = resolve("series")
    for group in _read_list(entry, "groups"):
        if group.lower() not in _GROUP_NAMES:
            raise StudyError(f"groups: {group!r} is unknown.{suggest(group, GROUPS)} Groups: {', '.join(GROUPS)}.")
        chosen += GROUPS[_GROUP_NAMES[group.lower()]]
    excluded = resolve("exclude")
    series = tuple(name for name in dict.fromkeys(chosen) if name not in excluded)
    if len(series) < 2:
        raise StudyError(f"it has {len(series)} series, and every analysis needs at least 2.")
    return series


def _check_keys(entry: dict[str, Any], keys: tuple[str, ...], where: str = "") -> None:
    for key in entry:
        if key not in keys:
            raise StudyError(f"{key!r} is no setting{where}.{suggest(key, keys)} Settings: {', '.join(keys)}.")


def _read_panel(entry: dict[str, Any], known: Collection[str]) -> PanelRules:
    series = _read_series(entry, known)
    if (window := entry.get("window", "expanding")) == "expanding":
        window = None
    elif type(window) is not int or window < 1:
        raise StudyError(f"window = {window!r} must be 'expanding', or a rolling window's length in months.")
    try:
        start = parse_month(str(entry["start"])) if "start" in entry else None
    except ValueError as error:
        raise StudyError(f"start: {error}.") from error
    scale = _read_choice(entry, "scale", ("levels", "logs"))
    stationary, suspects = (_read_choice(entry, key, ("keep", "drop")) for key in ("stationary", "suspects"))
    return PanelRules(series, scale, window, start, stationary, suspects)


def _gather(entry: dict[str, Any], analysis: str, keys: tuple[str, ...], default: bool) -> dict[str, Any] | None:
    """An analysis's settings: those of its own table, over those that stand in the study. None if it is off."""
    own = entry.get(analysis)
    if isinstance(own, dict):
        _check_keys(own, keys, f" of {analysis}")
    elif not _read_switch(entry, analysis, default):
        return None
    given = {key: entry[key] for key in keys if key in entry} | (own if isinstance(own, dict) else {})
    return {key: tuple(value) if isinstance(value, list) else value for key, value in given.items()}


def _read_analyses(name: str, entry: dict[str, Any]) -> tuple[Settings | None, CointegrationSettings | None]:
    of_hurst = _gather(entry, "hurst", _HURST_KEYS, default=True)
    of_test = _gather(entry, "cointegration", _TEST_KEYS, default=name != "paper")
    if of_hurst is None and of_test is None:
        raise StudyError("both analyses are off. Turn hurst or cointegration on, or write retired = true.")
    hurst, used = None, set() if of_test is None else set(_TEST_KEYS)
    if of_hurst is not None:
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
    width = 2 if "groups" in entry else len(study.panel.series)  # a group may yet lose series to the panel's rules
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


def _read_study(name: str, entry: object, known: Collection[str], notes: list[str]) -> Study | None:
    if not isinstance(entry, dict):
        raise StudyError("it must be a table. Give each study a heading of its own, such as [studies.housing].")
    _check_keys(entry, _KEYS)
    if _read_switch(entry, "retired", False):
        return None
    return _fit_window(Study(name, _read_panel(entry, known), *_read_analyses(name, entry)), entry, notes)


def read_studies(path: Path, stored_series: Collection[str], notes: list[str]) -> dict[str, Study | None]:
    """Each [studies.NAME] table of the file, or None for one that says `retired = true`. Adds to `notes`."""
    try:
        content = path.read_bytes()
        document = tomllib.loads(content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except OSError as error:
        raise StudyError(f"Cannot read the studies file {path}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise StudyError(f"{path} is not UTF-8 text. Save it as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise StudyError(f"{path} is not valid TOML: {error}.") from error
    entries = document.pop("studies", None)
    if document or not entries or not isinstance(entries, dict):
        found = f"{next(iter(document))!r} stands outside any study" if document else "there is no study"
        raise StudyError(f"{path}: {found}. Begin each study with a heading such as [studies.housing].")
    studies = {}
    for name, entry in entries.items():
        try:
            if not name.strip() or not name.isprintable():
                raise StudyError("a name must be printable text.")
            studies[name] = _read_study(name, entry, {*GROUP_OF, *stored_series}, notes)
        except (StudyError, EstimationError) as error:
            raise StudyError(f"{path}, study {name!r}: {error}") from error
    return studies
