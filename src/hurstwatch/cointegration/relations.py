"""The test of cointegration: are the series tied in the long run, in how many ways, and which ones?"""

from collections.abc import Sequence

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.identities import find_identities, find_lookalikes
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.preparation import Prepared, guard_inference, list_warnings, prepare
from hurstwatch.cointegration.relation import Relation, measure_relation
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.cointegration.search import Search, search_relations
from hurstwatch.cointegration.settings import Settings
from hurstwatch.cointegration.standing import UNDATED, Timeline


def _measure_ties(search: Search, sample: Prepared, names: Sequence[str], tested: list[int]) -> list[Relation]:
    """The search's ties as relations, in the series' own units. `tested` are the columns that it saw."""
    relations = []
    for tie, step_p_value in zip(search.ties, search.step_p_values, strict=False):
        members = [tested[member] for member in tie.members]
        factors = sample.factors[members]
        series = [names[member] for member in members]
        weights, margins = tie.weights * factors / factors[0], tie.margins * factors / factors[0]
        relations.append(
            measure_relation(sample, members, series, weights, margins, tie.trend, tie.p_value, step_p_value)
        )
    return relations


def _describe_lookalikes(levels: Floats, names: Sequence[str], relations: list[Relation]) -> list[str]:
    """A peg that is no identity, and whose small gap the test does not see coming back, still deserves a word."""
    related = {name for relation in relations for name in relation.series}
    return [
        f"{names[first]} and {names[second]} are all but the same series, as under a peg. The test is about the "
        "little that differs: leave one of the two out."
        for first, second in find_lookalikes(levels)
        if not {names[first], names[second]} <= related
    ]


def find_relations(
    levels: Floats, names: Sequence[str], settings: Settings, timeline: Timeline = UNDATED
) -> Cointegration:
    """Test a panel (time × series, in levels) for cointegration, count its relations and name them.

    The series are taken in the order of their names, so that the order of the columns changes nothing.

    Raises:
        EstimationError: the data or the settings allow no test. The message says what would.
    """
    sample = prepare(levels, names, settings, timeline)
    used, seasons = sample.settings, sample.settings.seasons or 1
    order = sorted(range(len(names)), key=names.__getitem__)
    with guard_inference(sample.scaled, names):
        identities = find_identities(sample.scaled[:, order], sorted(names), sample.factors[order])
        set_aside = [identity.set_aside for identity in identities]
        tested = [column for column in order if names[column] not in set_aside]
        search = search_relations(sample.thinned[:, tested], used.trend, seasons, used.draws, used.seed, used.level)
        relations = _measure_ties(search, sample, names, tested)
        exponents = estimate_exponents(sample.thinned, seasons)
    rest = sample.scaled[:, tested], [names[column] for column in tested]
    warnings = [f"{identity.describe()} {identity.set_aside} is set aside." for identity in identities]
    warnings += list_warnings(*rest, settings) + _describe_lookalikes(*rest, relations)
    return Cointegration(
        tuple(names),
        len(levels),
        settings.draws,
        settings.seed,
        settings.level,
        tuple(search.step_p_values),
        tuple(relations),
        exponents,
        tuple(warnings),
        stationary=tuple(names[column] for column in sorted(tested[place] for place in search.stationary)),
        identities=tuple(identities),
        trend=search.trend,
        is_trend_chosen=settings.trend == "auto",
        seasons=sample.seasons,
    )
