"""The test of cointegration in plain words: which series move together, how sure that is, and what has changed."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import takewhile
from typing import Any

from hurstwatch.cointegration.words import Kind, describe_kind, grade
from hurstwatch.report.hurst import rank_study
from hurstwatch.report.suspects import describe_panel_suspects
from hurstwatch.report.wording import count, join_some, join_words
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.storage.queries import fetch_records

_MOST_FORMULAS = 4
_NOUNS = {"firm": "firm long-run relation", "close call": "close call", "loose tie": "loose tie"}


def _describe_members(series: list[str], titles: dict[str, str]) -> str:
    first, *others = (f"{titles[name]} ({name})" if name in titles else name for name in series)
    return f"{first} with {join_words(others)}"


@dataclass(frozen=True)
class FoundRelation:
    """A relation as it was last found, with the vintages up to the answer's in which its study found it.

    Version 1 of the test has no `kind` and no `family`.
    """

    series: list[str]
    is_firm: bool
    kind: Kind | None
    d: float
    p_value: float
    step_p_value: float
    members: str
    formula: str
    family: frozenset[str]
    found_in: frozenset[date]

    @property
    def standing(self) -> str:
        return grade(self.kind, self.is_firm)

    def describe_gap(self) -> str:
        return describe_kind(self.kind, self.d)

    def is_linked_by(self, others: Iterable["FoundRelation"]) -> bool:
        return any(other.family.issuperset(self.series) for other in others)


@dataclass(frozen=True)
class Answer:
    """One study's result for one vintage.

    Attributes:
        relations: the firm ones first.
        tested: the vintages up to this one that the study has a result for, in order.
        lost: each relation that the last but one of those had, and this one has not.
        suspects: a sentence if the panel holds suspect values.
    """

    study: str
    n_series: int
    in_logs: bool
    p_value: float
    level: float
    relations: list[FoundRelation]
    tested: list[date]
    lost: list[FoundRelation]
    warnings: list[str]
    suspects: str | None

    @property
    def vintage(self) -> date:
        return self.tested[-1]

    def select(self, standing: str) -> list[FoundRelation]:
        return [relation for relation in self.relations if relation.standing == standing]

    @property
    def firm(self) -> list[FoundRelation]:
        return self.select("firm")

    def describe_panel(self) -> str:
        return f"{self.n_series} series{' in logs' * self.in_logs}"

    def describe_count(self) -> str:
        parts = [count(len(chosen), noun) for standing, noun in _NOUNS.items() if (chosen := self.select(standing))]
        return join_words(parts) or "no long-run relation"

    def describe_test(self) -> str:
        """The panel's p-value says only that there is some relation. Each relation has its own."""
        level, p_value = f"at the {self.level * 100:g}% level", f"p = {self.p_value:.2g}"
        if not self.relations:
            return f"The test finds no relation {level} ({p_value}). A weak or slow tie could still go unseen."
        text = f"The panel as a whole has at least one tie {level} ({p_value})"
        if self.relations == self.select("loose tie"):
            text += ", though it is not cointegrated in the usual sense"
        return f"{text}. Each relation has p-values of its own: the smaller, the less it looks like chance."

    def describe_change(self) -> str:
        if len(self.tested) == 1:
            return "This is the first vintage tested, so there is nothing to compare it with yet."
        before = self.tested[-2]
        new = [relation for relation in self.relations if before not in relation.found_in]
        moves = [f"New: {relation.members}." for relation in new if not relation.is_linked_by(self.lost)]
        moves += [f"No longer found: {relation.members}." for relation in self.lost if not relation.is_linked_by(new)]
        if not (moves or self.relations):
            return f"There was no relation in vintage {before:%Y-%m} either."
        if not moves and new:
            return f"The same series are tied as in vintage {before:%Y-%m}, though the relations are written otherwise."
        if not moves:
            return f"The relations are the same as in vintage {before:%Y-%m}."
        return f"The relations differ from those of {before:%Y-%m}, which can be chance. {' '.join(moves)}"

    def describe_record(self, relation: FoundRelation) -> str:
        """How long the relation has been found."""
        spell = list(takewhile(relation.found_in.__contains__, reversed(self.tested)))
        if len(relation.found_in) == 1:
            return "found for the first time"
        if len(spell) == len(self.tested):
            return f"found in all {len(spell)} vintages"
        if len(spell) == len(relation.found_in):
            return f"found in every vintage since {spell[-1]:%Y-%m}"
        since = f"unbroken since {spell[-1]:%Y-%m}" if len(spell) > 1 else "back in this one"
        return f"found in {len(relation.found_in)} of {len(self.tested)} vintages, {since}"

    def _open_summary(self) -> str:
        counted = f"{self.describe_count()} among {self.describe_panel()} (p = {self.p_value:.2g})."
        return " ".join(filter(None, [f"{self.vintage:%Y-%m} {self.study}:", counted, self.suspects]))

    def summarise_briefly(self) -> str:
        firm = join_some([relation.formula for relation in self.firm], _MOST_FORMULAS, "; ")
        return " ".join(filter(None, [self._open_summary(), firm and f"Firm: {firm}.", *self.warnings]))

    def summarise(self, with_titles: bool = False) -> str:
        """A few lines of plain text."""
        lines = [self._open_summary()]
        for standing in _NOUNS:
            heading, relations = standing.capitalize(), self.select(standing)
            formulas = [f"{relation.formula} ({relation.describe_gap()})" for relation in relations]
            if with_titles:
                lines += [f"  {heading}: {r.members}: {text}" for r, text in zip(relations, formulas, strict=True)]
            elif formulas:
                lines.append(f"  {heading}: {join_some(formulas, _MOST_FORMULAS, '; ')}")
        return "\n".join([*lines, *(f"  Warning: {warning}" for warning in self.warnings)])


def _mark_logs(relation: dict[str, Any], test: dict[str, Any]) -> str:
    """The formula, with the series that are in logs if the whole study is not."""
    logged = [name for name in relation["series"] if name in (test["logged"] or ())]
    if not logged or json.loads(test["settings"])["scale"] == "logs":
        return str(relation["formula"])
    return f"{relation['formula']}, {'' if logged == relation['series'] else f'with {join_words(logged)} '}in logs"


def read_answers(connection: Connection, vintage: date) -> list[Answer]:
    """The result of each study that was tested in this vintage, the user's own first."""
    query = """
        SELECT study, n_series, p_value, level, warnings, settings, logged,
            list(vintage) OVER (PARTITION BY study ORDER BY vintage) AS tested
        FROM cointegration JOIN studies USING (study)
        JOIN (SELECT vintage, study, logged FROM current_panels) USING (vintage, study)
        WHERE vintage <= $1 QUALIFY vintage = $1"""
    if not (tests := fetch_records(connection, query, [vintage])):
        return []
    query = """
        SELECT study, relation, list(vintage) AS found_in,
            arg_max_null(COLUMNS('^(series|formula|is_firm|kind|d|p_value|step_p_value|family)$'), vintage)
        FROM (
            SELECT vintage, study, relation, formula, is_firm, kind, d, family, step,
                relations.p_value, step_p_values[step] AS step_p_value, list(series ORDER BY position) AS series
            FROM relations JOIN cointegration USING (vintage, study) WHERE vintage <= ? GROUP BY ALL
        )
        GROUP BY ALL ORDER BY arg_max(is_firm, vintage) DESC, arg_max(step, vintage), relation"""
    ever_found = fetch_records(connection, query, [vintage])
    suspects, dataset = describe_panel_suspects(connection, vintage), read_dataset(connection)
    for row in ever_found:
        row["members"] = _describe_members(row["series"], dataset.titles)
    answers = []
    for test in sorted(tests, key=lambda test: rank_study(test["study"], dataset)):
        relations = [
            FoundRelation(
                **{
                    name: row[name] for name in ("series", "is_firm", "kind", "d", "p_value", "step_p_value", "members")
                },
                formula=_mark_logs(row, test),
                family=frozenset(row["family"] or ()),
                found_in=frozenset(row["found_in"]),
            )
            for row in ever_found
            if row["study"] == test["study"]
        ]
        answers.append(
            Answer(
                study=test["study"],
                n_series=test["n_series"],
                in_logs=json.loads(test["settings"])["scale"] == "logs",
                p_value=test["p_value"],
                level=test["level"],
                relations=[relation for relation in relations if vintage in relation.found_in],
                tested=test["tested"],
                lost=[relation for relation in relations if [max(relation.found_in)] == test["tested"][-2:-1]],
                warnings=test["warnings"] or [],
                suspects=suspects.get(test["study"]),
            )
        )
    return answers


def describe_untested(connection: Connection, vintage: date) -> list[str]:
    """Why a study that asks for the test has no result in this vintage."""
    query = """
        SELECT study, reason FROM cointegration_skipped ANTI JOIN skipped USING (vintage, study, reason)
        WHERE vintage = ? ORDER BY study"""
    lines = [
        f"Study {row['study']} was not tested for cointegration in {vintage:%Y-%m}: {row['reason']}"
        for row in fetch_records(connection, query, [vintage])
    ]
    query = """
        SELECT 1 FROM trend JOIN studies USING (study) ANTI JOIN current_cointegration USING (vintage, study)
        WHERE vintage = ? AND studies.cointegration LIMIT 1"""
    if fetch_records(connection, query, [vintage]):
        lines.append("Cointegration has not been tested yet. The next run adds it for every stored vintage.")
    return lines
