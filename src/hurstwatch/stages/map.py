"""The stage `map`: which pairs of all a vintage's series are tied, or the reason for having no map."""

from collections.abc import Sequence
from dataclasses import dataclass

from hurstwatch.cointegration.formula import write_formula
from hurstwatch.cointegration.pair_map import MAP_VERSION, Pair, PairMap
from hurstwatch.stages.stage import Choices, Stage, Work
from hurstwatch.storage.rows import Rows
from hurstwatch.studies.map_rules import MapRules
from hurstwatch.studies.sample import Sample


@dataclass(frozen=True)
class Mapped:
    """A vintage's map, the sample that it was made from, and the series that this holds in logs."""

    found: PairMap
    sample: Sample
    logged: frozenset[str]

    def list_terms(self, pair: Pair) -> list[str]:
        log = "ln" if any(f"log({name})" in pair.series for name in pair.series) else "log"  # the two must differ
        return [f"{log}({name})" if name in self.logged else name for name in pair.series]


def list_maps(choices: Choices) -> Sequence[MapRules]:
    return [choices.map_rules] if choices.map_rules else []


def _identify(work: Work[MapRules]) -> str:
    return f"{work.file.file_id}/{work.subject.settings_hash}"


def _tabulate(work: Work[MapRules], result_id: str, mapped: Mapped | str) -> Rows:
    rows, key = Rows(), {"result_id": result_id, "map_version": MAP_VERSION}
    if isinstance(mapped, str):
        return rows.add("result_maps", [{"reason": mapped}], **key)
    found = mapped.found
    totals = {
        "n_series": len(found.series),
        "n_tested": found.n_tested,
        "n_pairs": found.n_pairs,
        "n_families": len(found.families),
        "fdr": found.fdr,
        "warnings": list(found.warnings),
    }
    pairs = [
        {name: getattr(pair, name) for name in ("series_1", "series_2", "q_value", "p_value", "weight", "kind", "d")}
        | {
            "formula": write_formula(mapped.list_terms(pair), (1, pair.weight)),
            "n_months": pair.n_observations,
            "family": list(family.series),
        }
        for family in found.families
        for pair in family.pairs
    ]
    return rows.add("result_maps", [totals], **key).add("result_pairs", pairs, **key)


MAP = Stage("map", MAP_VERSION, list_maps, _identify, _tabulate)
