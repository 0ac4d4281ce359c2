"""Hurst estimates in plain words."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from hurstwatch.datasets.dataset import SECTOR, Dataset
from hurstwatch.report.suspects import describe_panel_suspects
from hurstwatch.report.wording import count, join_words, show_signed
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.queries import fetch_records

_MEASURES = {"mean_exponent": "mean", "exponent_sd": "spread"}


def rank_study(name: str, dataset: Dataset) -> tuple[bool, bool, bool, str]:
    """The order in which studies are shown: the user's own, then `robust`, and the sectors last."""
    return name in dataset.studies, name.startswith(SECTOR), name != "robust", name


@dataclass(frozen=True)
class Estimated:
    """A row of the view `trend`, with its modes and the counts of its resamples."""

    row: dict[str, Any]

    @property
    def study(self) -> str:
        return str(self.row["study"])

    def summarise(self) -> str:
        row = self.row
        modes = ", ".join(f"{mode['hurst']:.2f}" for mode in row["modes"])
        test = "" if row["p_value"] is None else f", p = {row['p_value']:.3g}"
        return (
            f"{row['vintage']:%Y-%m} {self.study}: {count(row['n_modes'], 'mode')} ({modes}), "
            f"mean {row['mean_exponent']:.3f}, spread {row['exponent_sd']:.3f}{test}"
        )

    def describe(self) -> list[str]:
        """A finding, and sentences on how sure it is."""
        row = self.row
        subject = f"In vintage {row['vintage']:%Y-%m}, the {row['n_series']} series of study “{self.study}”"
        if row["p_value"] is None:
            positions = join_words([f"{mode['hurst']:.2f}" for mode in row["modes"]])
            return [f"{subject} have modes at {positions}.", "This method has no test: its count may be noise."]
        test = f"at the {row['level'] * 100:g}% level (p = {row['p_value']:.3g})"
        if row["n_modes"] > 1:
            finding = f"{subject} show more than one degree of persistence."
            verdict = f"A single mode is rejected {test}."
        else:
            finding = f"{subject} are consistent with one degree of persistence."
            verdict = f"A single mode is not rejected {test}; modes close together could still go unseen."
        modes = join_words([f"{m['hurst']:.2f} ({m['hurst_low']:.2f} to {m['hurst_high']:.2f})" for m in row["modes"]])
        return [
            finding,
            f"{verdict} The best fit has {count(row['n_modes'], 'mode')}, at {modes}, with 90% intervals.",
            describe_count(row["n_modes"], row["counts"]),
            f"The exponents average {row['mean_exponent']:.3f} ({row['mean_low']:.3f} to {row['mean_high']:.3f}) and "
            f"spread by {row['exponent_sd']:.3f} ({row['sd_low']:.3f} to {row['sd_high']:.3f}), where chance alone "
            f"would give {row['noise_sd']:.3f}.",
        ]


def describe_count(n_modes: int, counts: Sequence[Sequence[float]]) -> str:
    """How sure the count of modes is, from each count of the resamples and its share."""
    shares = {int(number): share for number, share in counts}
    likely = [n_modes, *(number for number, share in shares.items() if share >= 0.1)]
    repeated = f"With fresh sampling noise, the count of {n_modes} comes back in {shares.get(n_modes, 0):.0%} of tries"
    if min(likely) == max(likely):
        return f"{repeated}."
    return f"{repeated}, so read it as {min(likely)} {'or' if max(likely) - min(likely) == 1 else 'to'} {max(likely)}."


def read_estimates(connection: Connection, vintage: date, dataset: Dataset) -> list[Estimated]:
    query = """
        FROM trend JOIN (
            SELECT vintage, study, list(struct_pack(hurst, hurst_low, hurst_high) ORDER BY mode) AS modes
            FROM modes WHERE vintage = $1 GROUP BY ALL
        ) USING (vintage, study) LEFT JOIN (
            SELECT study, list([n_modes, share]) AS counts FROM mode_counts WHERE vintage = $1 GROUP BY ALL
        ) USING (study)"""
    rows = fetch_records(connection, query, [vintage])
    return [Estimated(row) for row in sorted(rows, key=lambda row: rank_study(row["study"], dataset))]


def describe_estimates(connection: Connection, vintage: date, dataset: Dataset, with_sectors: bool = True) -> list[str]:
    """A line for each study's estimate of one vintage, and one for all the sectors."""
    estimates, suspects = read_estimates(connection, vintage, dataset), describe_panel_suspects(connection, vintage)
    sectors = [one for one in estimates if one.study.startswith(SECTOR) and one.study in dataset.studies]
    lines = [
        ". ".join(filter(None, [one.summarise(), suspects.get(one.study)])) for one in estimates if one not in sectors
    ]
    means = sorted((one.row["mean_exponent"], one.study.removeprefix(SECTOR)) for one in sectors)
    if means and with_sectors:
        lines.append(f"{vintage:%Y-%m} sectors' mean exponents: {', '.join(f'{n} {mean:.2f}' for mean, n in means)}")
    return lines


def describe_skipped(connection: Connection, vintages: Sequence[date] | None = None) -> list[str]:
    """A sector that the files do not have is not missed."""
    query = """
        SELECT study, count(*) AS count, max(vintage) AS vintage, arg_max(reason, vintage) AS reason
        FROM current_results WHERE reason IS NOT NULL AND NOT (starts_with(study, $3) AND n_series < 2)
            AND ($1 OR list_contains(CAST($2 AS DATE[]), vintage))
        GROUP BY study ORDER BY study"""
    return [
        f"Study {row['study']} has no estimate for {count(row['count'], 'vintage')} "
        f"(view skipped). {row['vintage']:%Y-%m}: {row['reason']}"
        for row in fetch_records(connection, query, [vintages is None, list(vintages or []), SECTOR])
    ]


def describe_moves(connection: Connection, vintage: date, dataset: Dataset, moved: Sequence[str]) -> str:
    """How the distributions changed since the vintage before, and how much of that is revision.

    Args:
        moved: the studies with an alert of the kind `move`. One of these is described, or else one of the user's.
    """
    query = """
        SELECT changes.*, mean_high IS NOT NULL AS has_interval
        FROM changes JOIN trend USING (vintage, study) WHERE vintage = ? ORDER BY study, measure"""
    if not (changes := fetch_records(connection, query, [vintage])):
        return ""
    since, parts = f"{changes[0]['previous_vintage']:%Y-%m}", ("from_revisions", "from_new_months", "from_panel")
    if not (total := sum(abs(row[part]) for row in changes for part in parts)):
        return f"Unchanged since {since}."

    def rank(row: dict[str, Any]) -> tuple[bool, bool, bool, float]:
        return row["study"] in moved, row["study"] not in dataset.studies, row["has_interval"], abs(row["change"])

    top, sentences = max(changes, key=rank), []
    if any(row["has_interval"] for row in changes):
        sentences.append(f"Since {since}, {join_words(moved) or 'no mean or spread'} moved beyond the uncertainty.")
    change, revised, panel = (show_signed(top[part], 3) for part in ("change", "from_revisions", "from_panel"))
    causes = f"of which {revised} is revision" + f" and {panel} a change of its series" * bool(top["panel_change"])
    which = "A large" if moved else "The largest" if top["study"] in dataset.studies else "Your studies' largest"
    sentences.append(f"{which} move is {change} in the {_MEASURES[top['measure']]} of study {top['study']}, {causes}.")
    share = sum(abs(row["from_revisions"]) for row in changes) / total
    return " ".join([*sentences, f"Revisions made {share:.0%} of the movement in all studies."])
