"""Stage 6: hold a vintage against the one before: warnings, revisions, and why each estimate moved."""

import pandas as pd

from hurstwatch.fredmd.revisions import Revision, compare_tables
from hurstwatch.storage.rows import Rows
from hurstwatch.studies.changes import split_change
from hurstwatch.studies.study import Study
from hurstwatch.tasks.expectations import Check, Rule, apply_rules, list_marked
from hurstwatch.tasks.stage import Vintage, stage
from hurstwatch.wrmsm import EstimationError

_MOST_WITHDRAWN = 12


def _check_revisions(revisions: list[Revision], before: str) -> list[Check]:
    profile = pd.DataFrame(
        {
            "lost": [int(r.kind == "lost") for r in revisions],
            "rebased": [int(r.kind == "rebasing") for r in revisions],
            "withdrawn": [r.n_withdrawn for r in revisions],
        },
        index=[r.series for r in revisions],
    )
    rules = [
        Rule(
            "series_lost",
            "warning",
            "ExpectColumnMaxToBeBetween",
            {"column": "lost", "max_value": 0},
            f"Every series of {before} is still there.",
            f"Lost since {before}: {list_marked(profile['lost'] > 0)}.",
        ),
        Rule(
            "history_cut",
            "warning",
            "ExpectColumnMaxToBeBetween",
            {"column": "withdrawn", "max_value": _MOST_WITHDRAWN},
            f"No series has lost over {_MOST_WITHDRAWN} months since {before}.",
            f"History cut since {before}: {list_marked(profile['withdrawn'] > _MOST_WITHDRAWN)}.",
        ),
        Rule(
            "rebasing",
            "warning",
            "ExpectColumnMaxToBeBetween",
            {"column": "rebased", "max_value": 0},
            f"No series was rebased since {before}.",
            f"Rebased since {before}: {list_marked(profile['rebased'] > 0)}.",
        ),
    ]
    return apply_rules(profile, rules)


@stage("compare {vintage.file.label}")
def compare(vintage: Vintage, previous: Vintage, with_data: bool, studies: tuple[Study, ...], run_id: int) -> Rows:
    """Compare the data, unless that was done before, and split the change of each study."""
    rows = Rows()
    if with_data:
        pair = {"file_id": vintage.file.file_id, "previous_file_id": previous.file.file_id}
        revisions = compare_tables(previous.table, vintage.table)
        rows.add("file_revisions", map(vars, revisions), **pair)
        rows.add("file_checks", map(vars, _check_revisions(revisions, previous.file.label)), **pair, run_id=run_id)
    for study in studies:
        try:
            split = split_change(previous.cut(study), vintage.cut(study), study, previous.exponents | vintage.exponents)
        except EstimationError:
            continue  # one of the two has no estimate, and its result says why
        parts = {
            "measure": ["mean_exponent", "exponent_sd"],
            "change": split.panel + split.revisions + split.new_months,
            "from_panel": split.panel,
            "from_revisions": split.revisions,
            "from_new_months": split.new_months,
        }
        rows.add_columns(
            "result_changes",
            parts,
            result_id=vintage.file.identify_result(study.settings_hash),
            previous_result_id=previous.file.identify_result(study.settings_hash),
            panel_change=split.panel_change,
        )
    return rows
