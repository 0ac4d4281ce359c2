"""A studies file: its TOML, the values in it, and what it says of the data set."""

import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from hurstwatch.base.errors import EstimationError
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.studies.study import StudyError

T = TypeVar("T")

EXAMPLES = Path(__file__).with_name("examples.toml")


@dataclass(frozen=True)
class StudiesFile:
    """Its tables [studies], [relations], [dataset] and [map], as they stand."""

    path: Path | None = None
    studies: dict[str, Any] = field(default_factory=dict)
    relations: dict[str, Any] = field(default_factory=dict)
    dataset: dict[str, Any] = field(default_factory=dict)
    map: dict[str, Any] | None = None


def load_studies_file(path: Path) -> StudiesFile:
    try:
        content = path.read_bytes()
        document = tomllib.loads(content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except OSError as error:
        raise StudyError(f"Cannot read the studies file {path}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise StudyError(f"{path} is not UTF-8 text. Save it as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise StudyError(f"{path} is not valid TOML: {error}.") from error
    strays = [
        key
        for key, value in document.items()
        if key not in ("studies", "relations", "dataset", "map") or not isinstance(value, dict)
    ]
    if strays or not (any(document.values()) or "map" in document):
        found = f"{strays[0]!r} stands outside any study" if strays else "there is no study"
        raise StudyError(
            f"{path}: {found}. Begin each study with a heading such as [studies.housing], relations with "
            "[relations], the map's settings with [map], and titles, groups, logs and lag with [dataset]."
        )
    return StudiesFile(path, **document)


def suggest(word: str, choices: Iterable[str]) -> str:
    """' Did you mean …?' for the nearest choice, or nothing."""
    folded = {choice.lower(): choice for choice in choices}
    return "".join(f" Did you mean {folded[near]!r}?" for near in get_close_matches(word.lower(), folded, 1))


def read_list(entry: dict[str, Any], key: str) -> list[str]:
    values = entry.get(key, [])
    if not isinstance(values, list) or not all(type(value) in (str, int) for value in values):
        raise StudyError(f'{key} = {values!r} must be a list of names, such as {key} = ["A", "B"].')
    return [str(value) for value in values]


def read_choice(entry: dict[str, Any], key: str, choices: tuple[str, ...]) -> Any:
    if (value := entry.get(key, choices[0])) not in choices:
        raise StudyError(f"{key} = {value!r} must be {' or '.join(map(repr, choices))}.")
    return value


def read_switch(entry: dict[str, Any], key: str, default: bool) -> bool:
    if not isinstance(value := entry.get(key, default), bool):
        raise StudyError(f"{key} = {value!r} must be true or false, without quotes.")
    return value


def check_keys(entry: dict[str, Any], keys: tuple[str, ...], where: str = "") -> None:
    for key in entry:
        if key not in keys:
            raise StudyError(f"{key!r} is no setting{where}.{suggest(key, keys)} Settings: {', '.join(keys)}.")


def list_known(dataset: Dataset) -> list[str]:
    return sorted({*dataset.group_of, *map(dataset.spell, dataset.seen)})


def read_each(path: Path | None, kind: str, entries: Mapping[str, Any], read: Callable[[str, Any], T]) -> dict[str, T]:
    """Every named entry of one table. An error says which it was."""
    found = {}
    for name, entry in entries.items():
        try:
            if not name.strip() or not name.isprintable():
                raise StudyError("a name must be printable text.")
            found[name] = read(name, entry)
        except (StudyError, EstimationError) as error:
            raise StudyError(f"{path}, {kind} {name!r}: {error}") from error
    return found


def find_series(names: Iterable[str], key: str, dataset: Dataset) -> list[str]:
    """Each name as the data set spells it."""
    known = list_known(dataset)
    spelling = {name.lower(): name for name in known} | {name: name for name in known}
    found = []
    for name in names:
        if not (spelt := spelling.get(dataset.spell(name)) or spelling.get(name.strip().lower())):
            where = f"{dataset.title} or any stored vintage" if dataset.catalogue else "the vintages"
            raise StudyError(f"{key}: {name!r} is not in {where}.{suggest(name, known)}")
        found.append(spelt)
    return found


def _read_lag(lag: object, dataset: Dataset) -> list[int]:
    """A quarter stays the last row for three months."""
    bounds = [lag, lag + dataset.frequency.months - 1] if type(lag) is int else lag
    if (
        not isinstance(bounds, list)
        or list(map(type, bounds)) != [int, int]
        or not -1200 < bounds[0] <= bounds[1] < 1200
    ):
        raise StudyError(
            f"lag = {lag!r} must be months from a file's last row to its vintage: 2, or a range like [1, 3]."
        )
    return bounds


def _read_settings(entry: dict[str, Any], dataset: Dataset) -> dict[str, Any]:
    check_keys(entry, ("lag", "logs", "titles", "groups"))
    titles, groups = entry.get("titles", {}), entry.get("groups", {})
    if not isinstance(titles, dict) or not all(
        isinstance(title, str) and title.isprintable() for title in titles.values()
    ):
        raise StudyError(
            'titles must be a table of one-line texts: under [dataset.titles], write "my.series" = "Title".'
        )
    if not isinstance(groups, dict):
        raise StudyError('groups must be a table of lists: under [dataset.groups], write prices = ["A", "B"].')
    settings = {
        "lag": _read_lag(entry.get("lag", 0), dataset),
        "logs": find_series(read_list(entry, "logs"), "logs", dataset),
        "titles": dict(zip(find_series(titles, "titles", dataset), titles.values(), strict=True)),
        "groups": {group: find_series(read_list(groups, group), group, dataset) for group in groups},
    }
    return {key: settings[key] for key in entry}


def apply_settings(file: StudiesFile, dataset: Dataset) -> Dataset:
    try:
        return dataset.adapt(_read_settings(file.dataset, dataset))
    except StudyError as error:
        raise StudyError(f"{file.path}, [dataset]: {error}") from error
