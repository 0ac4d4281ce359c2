"""Read users' studies from a TOML file."""

import tomllib
from collections.abc import Collection, Iterable
from dataclasses import fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from hurstwatch.base.errors import EstimationError
from hurstwatch.base.months import parse_month
from hurstwatch.datasets.catalogue import GROUP_OF, GROUPS, to_canonical
from hurstwatch.studies.study import Study, StudyError
from hurstwatch.wrmsm.settings import METHOD_SETTINGS, Settings, check_size

EXAMPLES = Path(__file__).with_name("examples.toml")

_PANEL_KEYS = (
    "series",
    "groups",
    "exclude",
    "scale",
    "window",
    "start",
    "stationary",
    "suspects",
    "cointegration",
    "retired",
)
_METHOD_KEYS = tuple(field.name for field in fields(Settings))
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
        raise StudyError(f"it has {len(series)} series, and a Hurst distribution needs at least 2.")
    return series


def _read_settings(entry: dict[str, Any]) -> Settings:
    method = _read_choice(entry, "method", ("robust", "paper"))
    given: dict[str, Any] = {
        key: tuple(v) if isinstance(v := entry[key], list) else v for key in _METHOD_KEYS if key in entry
    }
    settings = Settings(**given)
    for key in given.keys() - {"method", *METHOD_SETTINGS[settings.method]}:
        raise StudyError(f"method {method!r} has no use for {key}. Remove it, or change the method.")
    return settings


def _read_study(name: str, entry: object, known: Collection[str]) -> Study | None:
    if not isinstance(entry, dict):
        raise StudyError("it must be a table. Give each study a heading of its own, such as [studies.housing].")
    keys = (*_PANEL_KEYS, *_METHOD_KEYS)
    for key in entry:
        if key not in keys:
            raise StudyError(f"{key!r} is no setting.{suggest(key, keys)} Settings: {', '.join(keys)}.")
    if _read_switch(entry, "retired", False):
        return None
    series, settings = _read_series(entry, known), _read_settings(entry)
    if (window := entry.get("window", "expanding")) == "expanding":
        window = None
    elif type(window) is not int or window < 1:
        raise StudyError(f"window = {window!r} must be 'expanding', or a rolling window's length in months.")
    else:  # a group may yet lose series to the panel's rules, so only a list is held to its full length
        check_size(window, 2 if "groups" in entry else len(series), settings.octaves[1])
    try:
        start = parse_month(str(entry["start"])) if "start" in entry else None
    except ValueError as error:
        raise StudyError(f"start: {error}.") from error
    scale = _read_choice(entry, "scale", ("levels", "logs"))
    stationary, suspects = (_read_choice(entry, key, ("keep", "drop")) for key in ("stationary", "suspects"))
    cointegration = _read_switch(entry, "cointegration", default=name != "paper")
    return Study(name, series, scale, window, start, stationary, settings, suspects, cointegration)


def read_studies(path: Path, stored_series: Collection[str] = ()) -> dict[str, Study | None]:
    """Each [studies.NAME] table of the file, or None for one that says `retired = true`."""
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
            studies[name] = _read_study(name, entry, {*GROUP_OF, *stored_series})
        except (StudyError, EstimationError) as error:
            raise StudyError(f"{path}, study {name!r}: {error}") from error
    return studies
