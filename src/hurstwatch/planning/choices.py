"""The studies and suites in force: what the store remembers, and what a request changes."""

from pathlib import Path

from hurstwatch.planning.inventory import Inventory
from hurstwatch.planning.request import Request
from hurstwatch.storage.tabulate import tabulate_definitions, tabulate_study_choice, tabulate_suite_choice
from hurstwatch.storage.writer import Writer
from hurstwatch.studies.config import read_studies
from hurstwatch.studies.study import BUILT_IN, Study
from hurstwatch.validation.suite_files import read_suite
from hurstwatch.validation.suites import Suite


def choose_studies(
    request: Request, inherited: Inventory, inventory: Inventory, writer: Writer, notes: list[str]
) -> list[Study]:
    """The built-in studies, overlaid by a source database's, the store's own, and those of the request's file."""
    chosen: dict[str, Study | None] = {study.name: study for study in BUILT_IN}
    chosen |= inherited.studies | inventory.studies
    if request.studies:
        chosen |= read_studies(Path(request.studies), inventory.series_names, notes)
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
