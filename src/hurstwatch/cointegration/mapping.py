"""The map of all pairs: from levels with gaps to the pairs that are tied, at a false-discovery rate."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from math import ceil, comb

import numpy as np
import pandas as pd

from hurstwatch.base.arrays import Floats, Ints, one_blas_thread
from hurstwatch.base.doubts import describe_stillness, find_copies
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.inputs import DIFFERENCED, EXACT, find_constant, looks_differenced
from hurstwatch.base.settings import is_between, require
from hurstwatch.cointegration.changes import remove_seasons
from hurstwatch.cointegration.identities import Identity, find_lookalikes, hardly_moves
from hurstwatch.cointegration.kinds import judge_kind
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.pair_map import Pair, PairMap
from hurstwatch.cointegration.preparation import detect_seasons
from hurstwatch.cointegration.ragged import Ragged, arrange, group_by
from hurstwatch.cointegration.scan import Scan, compute_q_values, scan_pairs, weigh_pairs
from hurstwatch.cointegration.settings import Settings, check_names, count_needed
from hurstwatch.cointegration.words import Kind

MOST_MAPPED = 3000

_ALIKE = 0.9
"""Only a pair whose changes have a squared correlation over this can be an identity or a peg."""

_GAPS_AT_ONCE, _MOST_PEGS = 256, 5

TESTED, FOUND = "Pairs tested", "Pairs described"
Tracker = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]
"""Opens a progress bar, from what is counted and the total. It yields a function to call with each amount done."""


def stay_silent(what: str, total: int) -> AbstractContextManager[Callable[[int], None]]:
    return nullcontext(lambda amount: None)


@dataclass(frozen=True)
class MapSettings:
    """How to map.

    Attributes:
        fdr: the false-discovery rate: the share of the pairs reported that may be chance, on average.
        seasons: the number a year, 1 for none. None looks for 12 or 4 in the data.
    """

    fdr: float = 0.1
    seasons: int | None = None

    def __post_init__(self) -> None:
        require("fdr", self.fdr, is_between(self.fdr, 0, 1), "a share above 0 and below 1, such as 0.1")
        Settings(seasons=self.seasons)

    def with_seasons(self, seasons: int | None) -> "MapSettings":
        """With the seasons of the data's frequency, unless some were set."""
        return replace(self, seasons=self.seasons or seasons)


def _check(levels: Floats, names: Sequence[str]) -> None:
    if not 2 <= len(names) <= MOST_MAPPED:
        raise EstimationError(f"The map of pairs takes 2 to {MOST_MAPPED:,} series, and there are {len(names):,}.")
    check_names(names)
    if infinite := [name for name, series in zip(names, levels.T, strict=True) if np.isinf(series).any()]:
        raise EstimationError(f"Infinite values in {', '.join(infinite)}: correct them, or mark them as missing.")


def _detect_seasons(panel: Ragged) -> int:
    blocks = (levels for _, levels in panel.list_blocks() if len(levels) >= count_needed(2))
    moving = (levels[:, ~find_constant(levels)] for levels in blocks)
    return max((detect_seasons(levels) for levels in moving if levels.size), default=1)


def _find_unfit(panel: Ragged, fewest: int) -> dict[str, str]:
    """The series that cannot be in a pair, with the reason."""
    reasons: dict[str, str] = {}
    for columns, levels in panel.list_blocks():
        names = panel.names[columns]
        if len(levels) < fewest:
            reasons |= dict.fromkeys(names, f"fewer than {fewest * panel.step} observations in a row")
            continue
        changes = np.diff(levels, axis=0)
        adjusted = remove_seasons(changes, np.ones(len(changes)), panel.seasons)
        is_fixed = find_constant(levels) | (adjusted.std(axis=0) <= EXACT * changes.std(axis=0))
        reasons |= dict.fromkeys(names[is_fixed], "constant, a straight line or a calendar")
        is_stationary = estimate_exponents(levels[:, ~is_fixed], panel.seasons) < 0
        reasons |= dict.fromkeys(names[~is_fixed][is_stationary], "stationary without a partner")
    return dict(sorted(reasons.items()))


def _list_pairs(panel: Ragged, fewest: int) -> Ints:
    """Pair × 2: the columns that share at least so many rows."""
    pairs = np.column_stack(np.triu_indices(len(panel.names), 1))
    return np.asarray(pairs[panel.count_shared(pairs) >= fewest * panel.step])


def _find_identities(panel: Ragged, candidates: Ints) -> list[Identity]:
    """The series that repeat another. Of the two, the longer stays, and of equals the first."""
    identities: dict[int, Identity] = {}
    for pair in candidates:
        if identities.keys().isdisjoint(pair.tolist()):
            lengths = np.diff(panel.spans[pair]).ravel()
            ordered = pair if lengths[0] < lengths[1] else pair[::-1]
            levels = panel.cut(ordered)
            changes = np.diff(levels, axis=0)
            changes -= changes.mean(axis=0)
            weights = np.array([1, -np.vecdot(*changes.T) / np.vecdot(changes[:, 1], changes[:, 1])])
            if hardly_moves(levels, weights) or find_copies(levels):
                is_exact = bool((changes @ weights).std() <= EXACT * changes[:, 0].std())
                own = 1.0, float(panel.convert(ordered[None], weights[1:])[0])
                identities[int(ordered[0])] = Identity(tuple(panel.names[ordered]), own, is_exact)
    return list(identities.values())


def _describe_pegs(panel: Ragged, candidates: Ints) -> list[str]:
    pegs = [" and ".join(panel.names[pair]) for pair in candidates if find_lookalikes(panel.cut(pair))]
    more = f"; and {len(pegs) - _MOST_PEGS:,} more pairs" * (len(pegs) > _MOST_PEGS)
    text = f"All but the same series, as under a peg, and no finding: {'; '.join(pegs[:_MOST_PEGS])}{more}."
    return [text] if pegs else []


def _measure_gaps(panel: Ragged, found: Scan, advance: Callable[[int], None]) -> list[tuple[Kind, float]]:
    """Each gap's kind and memory d, as the test of cointegration measures them."""
    measures, spans = {}, panel.overlap(found.pairs)
    for equals in group_by(spans):
        levels = panel.levels[slice(*spans[equals[0]])]
        for batch in np.array_split(equals, ceil(len(equals) / _GAPS_AT_ONCE)):
            gaps = levels[:, found.pairs[batch, 0]] + found.weights[batch] * levels[:, found.pairs[batch, 1]]
            memories = (estimate_exponents(gaps, panel.seasons) + 0.5).round(10).tolist()
            for place, gap, d in zip(batch, gaps.T, memories, strict=True):
                measures[place] = judge_kind(gap, d, True, panel.seasons), d
            advance(len(batch))
    return [measures[place] for place in range(len(found.pairs))]


def _tabulate(panel: Ragged, scan: Scan) -> pd.DataFrame:
    """A row for each pair, the clearest first. The index is the pair's place in the scan."""
    priors = weigh_pairs(scan.odds)
    columns = {
        "series_1": panel.names[scan.pairs[:, 0]],
        "series_2": panel.names[scan.pairs[:, 1]],
        "p_value": scan.p_values,
        "q_value": compute_q_values(scan.p_values, priors),
        "weight": panel.convert(scan.pairs, scan.weights),
        "n_observations": panel.count_shared(scan.pairs),
        "prior": priors,
    }
    return pd.DataFrame(columns).sort_values(["q_value", "p_value"])


def _list_doubts(panel: Ragged) -> list[str]:
    each = zip(panel.levels.T, panel.spans, panel.names, strict=True)
    return [doubt for series, span, name in each if (doubt := describe_stillness(series[slice(*span)], name))]


def map_pairs(levels: Floats, names: Sequence[str], settings: MapSettings, track: Tracker = stay_silent) -> PairMap:
    """Test every pair of a panel (time × series, in levels, NaN where there is no value) for cointegration.

    A series counts in its longest run of values, and a pair on the dates that those runs share. The series are taken
    in the order of their names, so that the order of the columns changes nothing.

    Raises:
        EstimationError: the data allow no map. The message says what would.
    """
    _check(levels, names)
    with one_blas_thread():
        whole = arrange(levels, names)
        seasons = settings.seasons or _detect_seasons(whole)
        whole = whole.thin(seasons)
        fewest = max(count_needed(2), 3 * whole.seasons)
        if not len(_list_pairs(whole, fewest)):
            raise EstimationError(
                f"Too short: no two series share {fewest * whole.step} observations in a row, which a pair needs."
            )
        left_out = _find_unfit(whole, fewest)
        panel = whole.leave_out(left_out)
        pairs = _list_pairs(panel, fewest)
        with track(TESTED, len(pairs)) as advance:
            scan = scan_pairs(panel, pairs, advance)

        identities = _find_identities(panel, pairs[scan.alike > _ALIKE])
        set_aside = {identity.set_aside for identity in identities}
        is_aside = np.array([name in set_aside for name in panel.names], bool)
        scan = scan.select(np.flatnonzero(~is_aside[pairs].any(axis=1)))
        tested = _tabulate(panel, scan)
        scan, count = scan.select(tested.index.to_numpy()), int((tested["q_value"] <= settings.fdr).sum())
        with track(FOUND, count) as advance:
            gaps = _measure_gaps(panel, scan.select(np.arange(count)), advance)

        warnings = [f"{identity.describe()} {identity.set_aside} is set aside." for identity in identities]
        warnings += _describe_pegs(panel, scan.pairs[count:][scan.alike[count:] > _ALIKE]) + _list_doubts(panel)
    if apart := comb(len(panel.names), 2) - len(pairs):
        warnings.append(f"Pairs not tested, for sharing fewer than {fewest * panel.step} dates: {apart:,}.")
    rows = zip(tested[:count].itertuples(index=False, name=None), gaps, strict=True)
    return PairMap(
        tuple(names),
        len(levels),
        settings.fdr,
        tuple(Pair(*(row + gap)) for row, gap in rows),
        tested.reset_index(drop=True),
        tuple(identities),
        left_out,
        seasons,
        (*warnings, *[DIFFERENCED] * looks_differenced(levels)),
    )
