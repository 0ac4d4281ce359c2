"""The settings, studies, relations, map and suites in force: what the store remembers, and what a request changes."""

from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from hurstwatch.datasets.dataset import Dataset
from hurstwatch.planning.inventory import Inventory
from hurstwatch.planning.request import Request
from hurstwatch.storage.tabulate import (
    tabulate_dataset,
    tabulate_definitions,
    tabulate_map_choice,
    tabulate_study_choice,
    tabulate_suite_choice,
    tabulate_watched,
)
from hurstwatch.storage.writer import Writer
from hurstwatch.studies.config import list_built_in, read_studies
from hurstwatch.studies.file import StudiesFile, apply_settings
from hurstwatch.studies.map_rules import MapRules, read_map_rules
from hurstwatch.studies.study import Study
from hurstwatch.studies.watchlist import Watched, read_watchlist
from hurstwatch.validation.suite_files import read_suite
from hurstwatch.validation.suites import Suite

T = TypeVar("T")


def choose_settings(
    file: StudiesFile, dataset: Dataset, inventory: Inventory, writer: Writer, notes: list[str]
) -> Dataset:
    dataset, was = apply_settings(file, dataset), inventory.dataset
    if (dataset.name, dataset.frequency, dataset.settings) != (was.name, was.frequency, was.settings):
        writer.hold(tabulate_dataset(dataset))
        follows = f"This database follows {dataset.title} ({dataset.frequency.name})."
        notes.append("Changed the data set's settings." if inventory.files else follows)
    return dataset


def _overlay(
    built_in: dict[str, T | None], inherited: dict[str, T | None], stored: dict[str, T | None], is_same: bool
) -> dict[str, T | None]:
    """What was chosen for another data set, of which nothing was then stored, is retired."""
    return built_in | inherited | stored if is_same else dict.fromkeys(stored) | built_in | inherited


def _gather_studies(
    file: StudiesFile, dataset: Dataset, inherited: Inventory, inventory: Inventory, notes: list[str]
) -> dict[str, Study | None]:
    """The built-in studies, overlaid by a source database's, the store's own, and those of the request's file."""
    chosen = _overlay(
        list_built_in(dataset), inherited.studies, inventory.studies, is_same=dataset.name == inventory.dataset.name
    )
    chosen |= read_studies(file, dataset, notes)
    if not any(chosen.values()) and not dataset.studies:
        chosen = read_studies(StudiesFile(studies={"all": {"series": "all"}}), dataset, notes) | chosen
    return {name: study and _take_logs(study, dataset) for name, study in chosen.items()}


def _take_logs(study: Study, dataset: Dataset) -> Study:
    """The user's list is part of a panel's key, as far as it bears on that panel."""
    panel = study.panel
    logs = {name for name in dataset.settings.get("logs", ()) if name in panel.series or not panel.series}
    return replace(study, panel=replace(panel, logs=tuple(sorted(logs)))) if panel.scale == "auto" else study


def choose_studies(
    file: StudiesFile, dataset: Dataset, inherited: Inventory, inventory: Inventory, writer: Writer, notes: list[str]
) -> list[Study]:
    chosen = _gather_studies(file, dataset, inherited, inventory, notes)
    for name, study in chosen.items():
        was, stored = inventory.studies.get(name), inventory.definitions.get(name, {})
        has_new_method = study is not None and study.definitions.get("hurst") != stored.get("hurst")
        if not study and name not in inventory.studies and inventory.studies:
            notes.append(f"There is no study {name} to retire: `hurstwatch studies` lists them.")
        elif name not in inventory.studies or study != was or has_new_method:
            writer.hold(tabulate_study_choice(name, study))
            if inventory.studies:
                notes.append(f"{'Retired' if not study else 'Changed' if was else 'Added'} study {name}.")
        if study and (study != was or study.definitions != stored):
            writer.hold(tabulate_definitions(study))
    return [study for study in chosen.values() if study]


def choose_watchlist(
    file: StudiesFile, dataset: Dataset, inherited: Inventory, inventory: Inventory, writer: Writer, notes: list[str]
) -> list[Watched]:
    """Overlaid as the studies are."""
    given = read_watchlist(file.path, file.relations, dataset)
    chosen = _overlay(
        read_watchlist(None, dataset.watchlist, dataset),
        inherited.watchlist,
        inventory.watchlist,
        is_same=dataset.name == inventory.dataset.name,
    )
    for name, watched in (chosen | given).items():
        was = inventory.watchlist.get(name)
        if name not in chosen and not watched:
            notes.append(f"There is no relation {name} to retire: the view watchlist has their names.")
        elif name not in inventory.watchlist or watched != was:
            writer.hold(tabulate_watched(name, watched))
            if name in given:
                notes.append(f"{'Retired' if not watched else 'Changed' if was else 'Added'} relation {name}.")
    return [watched for watched in (chosen | given).values() if watched]


def choose_map(
    file: StudiesFile, dataset: Dataset, inherited: Inventory, inventory: Inventory, writer: Writer, notes: list[str]
) -> MapRules | None:
    """The last word is the file's, then the store's, then a source database's."""
    given = [] if file.map is None else [read_map_rules(file, dataset)]
    rules = [MapRules(), *inherited.map_choices, *inventory.map_choices, *given][-1]
    rules = rules and replace(rules, logs=tuple(sorted(dataset.settings.get("logs", ()))))
    if [rules] != inventory.map_choices[-1:]:
        writer.hold(tabulate_map_choice(rules))
        if inventory.files:
            was = any(inventory.map_choices[-1:])
            notes.append(f"{'Retired' if not rules else 'Changed' if was else 'Added'} the map of pairs.")
    return rules


def choose_suites(
    request: Request, inherited: Inventory, inventory: Inventory, writer: Writer, notes: list[str]
) -> list[Suite]:
    """A source database's suites, overlaid by the store's own and the one in the request's file."""
    chosen = inherited.suites | inventory.suites
    if request.expectations:
        name, suite = read_suite(Path(request.expectations))
        if not suite and name not in chosen:
            notes.append(f"The suite {name} has no expectations, and there is none of that name to retire.")
        chosen[name] = suite
    for name, suite in chosen.items():
        if suite != (was := inventory.suites.get(name)):
            writer.hold(tabulate_suite_choice(name, suite))
            notes.append(f"{'Retired' if not suite else 'Changed' if was else 'Added'} suite {name}.")
    return [suite for suite in chosen.values() if suite]
