"""The stage `cointegrate`: a panel's test and relations, or the reason for having none."""

from hurstwatch.cointegration.result import Cointegration
from hurstwatch.cointegration.search import METHOD_VERSION
from hurstwatch.stages.stage import Stage, Work, each_study
from hurstwatch.storage.rows import Rows
from hurstwatch.studies.study import Study


def _tabulate(work: Work[Study], result_id: str, tested: Cointegration | str) -> Rows:
    rows, key = Rows(), {"result_id": result_id, "cointegration_version": METHOD_VERSION}
    if isinstance(tested, str):
        return rows.add("result_cointegration", [{"reason": tested}], **key)
    verdict = {
        "p_value": tested.p_value,
        "n_relations": tested.n_relations,
        "n_firm": sum(relation.is_firm for relation in tested.relations),
        "step_p_values": list(tested.step_p_values),
        "level": tested.level,
        "warnings": list(tested.warnings),
    }
    rows.add("result_cointegration", [verdict], **key)
    rows.add("result_terms", [{"trend": tested.trend, "seasons": tested.seasons}], **key)
    for identity in tested.identities:
        named = {"formula": identity.formula, "set_aside": identity.set_aside, "is_exact": identity.is_exact}
        rows.add("result_identities", [named], **key)
    rows.add_columns("result_series_exponents", {"series": tested.series, "hurst": tested.exponents}, **key)
    for step, relation in enumerate(tested.relations, 1):
        members = {
            "series": relation.series,
            "position": range(1, len(relation.series) + 1),
            "weight": relation.weights,
            "weight_low": relation.weights_low,
            "weight_high": relation.weights_high,
            "series_hurst": relation.series_hurst,
        }
        whole = {"relation": relation.name, "formula": relation.formula, "step": step, "hurst": relation.hurst}
        rows.add_columns(
            "result_relations", members, **key, **whole, p_value=relation.p_value, is_firm=relation.is_firm
        )
        family = next(list(family) for family in tested.families if relation.series[0] in family)
        rows.add(
            "result_gaps", [{"step": step, "kind": relation.kind, "trend": relation.trend, "family": family}], **key
        )
    return rows


COINTEGRATE = Stage(
    "cointegrate", METHOD_VERSION, each_study, lambda work: work.subject.identify("cointegration", work.file), _tabulate
)
