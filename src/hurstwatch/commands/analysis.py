"""Commands that compute on one table, outside the pipeline."""

import json
from argparse import Namespace
from dataclasses import fields

from hurstwatch.arguments import UsageError
from hurstwatch.cointegration.limits import check_settings
from hurstwatch.cointegration.relations import find_relations
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.commands.sample import Sample, read_sample
from hurstwatch.wrmsm import Estimate, EstimationError, Settings
from hurstwatch.wrmsm.adhoc import estimate_levels, fit_octaves
from hurstwatch.wrmsm.inputs import DIFFERENCED, looks_differenced
from hurstwatch.wrmsm.settings import list_unread


def _show(result: Estimate | Cointegration, sample: Sample, form: str) -> None:
    if form == "json":
        print(json.dumps(result.to_dict() | sample.describe_span() | {"notes": sample.notes}))
        return
    if span := sample.spell_span():
        print(f"{sample.table.frequency.unit.capitalize()}s {span}")
    print(result.summary())


def estimate(arguments: Namespace) -> None:
    given = {field.name: value for field in fields(Settings) if (value := getattr(arguments, field.name)) is not None}
    try:
        settings = Settings(**given)
    except EstimationError as error:
        raise UsageError(str(error)) from error
    sample = read_sample(arguments, fewest=1)
    table, panel = sample.table, sample.panel
    for name in list_unread(settings.method, given):
        sample.say(f"--{name.replace('_', '-')} has no effect on --method {settings.method}.")
    if "octaves" not in given:
        settings, notes = fit_octaves(settings, *panel.values.shape)
        sample.say(*notes)
    if looks_differenced(table.values if table.is_fred_md else panel.values):
        sample.say(f"Warning: {DIFFERENCED}")
    result, doubts = estimate_levels(panel.values, panel.names, settings)
    sample.say(*(f"Warning: {doubt}" for doubt in doubts))
    _show(result, sample, arguments.format)


def cointegration(arguments: Namespace) -> None:
    try:
        check_settings(arguments.draws, arguments.seed, arguments.level)
    except EstimationError as error:
        raise UsageError(str(error)) from error
    sample = read_sample(arguments, fewest=2)
    result = find_relations(sample.panel.values, sample.panel.names, arguments.draws, arguments.seed, arguments.level)
    if arguments.format == "json":  # the table's summary ends with them
        sample.say(*(f"Warning: {warning}" for warning in result.warnings))
    _show(result, sample, arguments.format)
