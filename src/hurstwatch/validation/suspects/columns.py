"""Whole columns that are wrong: under another's name, a month out, or replaced."""

from collections.abc import Mapping

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.datasets.table import Table
from hurstwatch.validation.matching import Mismatch, correlate_moves, measure_growth
from hurstwatch.validation.suspects.fingerprints import ALIKE, count_differences, read_fingerprints, take_fingerprints
from hurstwatch.validation.suspects.suspect import Finding, Kind, show_span

Columns = Mapping[str, Floats]

_CLEARLY, _SLIGHTLY = 24, 4
"""By how many bits one fingerprint is closer than another."""

_NEAR_END = 2
"""Rows at either end that may be equal by chance, in a column that is wrong as a whole."""


def _find_ends(levels: Floats) -> tuple[int, int]:
    rows = np.flatnonzero(np.isfinite(levels))
    return int(rows[0]), int(rows[-1])


def _measure_comovement(levels: Floats, others: list[Floats], rows: slice) -> float:
    """How closely the rows move with the three series that they follow best."""
    growth = measure_growth(levels[rows])
    return sum(sorted(correlate_moves(growth, measure_growth(other[rows])) ** 2 for other in others)[-3:])


def _is_recognized(distances: dict[str, Floats]) -> bool:
    return 4 * sum(line.min() <= ALIKE for line in distances.values()) > len(distances)


class ColumnJudge:
    """A vintage's columns with their fingerprints. It has none if few are the known ones, as in a simulation."""

    def __init__(self, columns: Columns, table: Table) -> None:
        assert table.months
        self.columns, self.table, self.first_month = columns, table, table.months[0]
        self.known = read_fingerprints(table.dataset.fingerprints)
        named = {name: levels for name, levels in columns.items() if name in self.known}
        self.distances = self._compare_all(named, 0)
        shifted = (self._compare_all(named, delay) for delay in (1, -1))
        if not _is_recognized(self.distances) and not any(map(_is_recognized, shifted)):
            self.distances = {}

    def _word_delay(self, delay: int) -> str:
        return f"one {self.table.frequency.unit} too {'late' if delay > 0 else 'early'}: the column looks shifted"

    def _compare_all(self, columns: Columns, delay: int) -> dict[str, Floats]:
        """For each column that has a fingerprint, its distance from each known one."""
        if not columns:
            return {}
        taken = take_fingerprints(columns, self.first_month, delay)
        known = np.where(list(self.known.values()), 1.0, -1.0)
        signs = np.where(list(taken.values()), 1.0, -1.0).reshape(-1, known.shape[1])
        return dict(zip(taken, (known.shape[1] - signs @ known.T) / 2, strict=True))

    def _measure_distance(self, name: str, levels: Floats, delay: int = 0) -> float:
        """From the series' known fingerprint, or NaN."""
        taken = take_fingerprints({name: levels}, self.first_month, delay) if name in self.distances else {}
        return count_differences(taken[name], self.known[name]) if taken else np.nan

    def _find_delays(self, doubtful: dict[str, float]) -> dict[str, int]:
        """Of the series at these distances from their fingerprints, those that come far closer a month off."""
        delays = {}
        for delay in (1, -1):
            taken = take_fingerprints({name: self.columns[name] for name in doubtful}, self.first_month, delay)
            for name, bits in taken.items():
                if count_differences(bits, self.known[name]) <= min(ALIKE, doubtful[name] - _CLEARLY / 2):
                    delays[name] = delay
        return delays

    def find_misplaced(self) -> list[Finding]:
        """By the fingerprints alone."""
        names = list(self.known)
        own = {name: line[names.index(name)] for name, line in self.distances.items()}
        delays = self._find_delays({name: distance for name, distance in own.items() if distance > _CLEARLY})
        findings = [
            self._blame_all(name, "shift", f"Its moves of 1960 to 1997 come {self._word_delay(delay)}.")
            for name, delay in delays.items()
        ]
        sources = {
            name: (names[line.argmin()], own[name] - line.min())
            for name, line in self.distances.items()
            if name not in delays and line.min() <= min(ALIKE, own[name] - _SLIGHTLY)
        }
        for name, (source, margin) in sources.items():
            if margin >= _CLEARLY or source in sources:  # twins can be told apart only when both are out of place
                reason = f"Its moves of 1960 to 1997 are those of {source}: the columns look swapped."
                findings.append(self._blame_all(name, "swap", reason))
        return findings

    def _blame_all(self, name: str, kind: Kind, reason: str) -> Finding:
        return Finding(name, *_find_ends(self.columns[name]), kind, reason)

    def _is_mend(self, mismatch: Mismatch, earlier: Columns, unmoved: list[Floats]) -> bool:
        """Whether the fault lay with the vintage before. Where nothing tells, this one takes the blame."""
        name, rows, now = mismatch.series, mismatch.rows, self.columns
        if not np.nansum(np.abs(measure_growth(earlier[name][rows]))):
            return True  # it held one filler throughout
        both = sorted({name, mismatch.source or name} & set(now))
        gain = np.nansum(
            [self._measure_distance(key, earlier[key]) - self._measure_distance(key, now[key]) for key in both]
        )
        if abs(gain) >= (2 * _SLIGHTLY if mismatch.delay else _CLEARLY):
            return bool(gain > 0)
        if mismatch.delay:
            shared = np.where(np.isfinite(earlier[name]), now[name], np.nan)
            return _measure_comovement(shared, unmoved, rows) > _measure_comovement(earlier[name], unmoved, rows)
        if rows.start > max(_find_ends(now[name])[0], _find_ends(earlier[name])[0]) + _NEAR_END:
            seams = np.array(
                [[table[key][rows.start - 1 : rows.start + 1] for key in both] for table in (now, earlier)]
            )
            jump_now, jump_before = np.nansum(np.abs(np.diff(seams)), axis=(1, 2))
            return bool(jump_before > jump_now)
        return bool(gain > 0)

    def blame(self, mismatches: list[Mismatch], earlier: Columns) -> list[Finding]:
        """By the vintage before: the mismatches that are this vintage's fault."""
        moved = {mismatch.series for mismatch in mismatches}
        unmoved = [levels for name, levels in self.columns.items() if name not in moved]
        return [self._word(item, earlier) for item in mismatches if not self._is_mend(item, earlier, unmoved)]

    def _word(self, mismatch: Mismatch, earlier: Columns) -> Finding:
        name, source = mismatch.series, mismatch.source
        first, last = mismatch.rows.start, mismatch.rows.stop - 1
        ends, earlier_ends = _find_ends(self.columns[name]), _find_ends(earlier[name])
        if first <= max(ends[0], earlier_ends[0]) + _NEAR_END:
            first = ends[0]
        if last >= min(ends[1], earlier_ends[1]) - _NEAR_END:
            last = ends[1]
        span = show_span(self.table, first, last)
        if mismatch.delay:
            reason = f"From {span} it has the values of the vintage before {self._word_delay(mismatch.delay)}."
            return Finding(name, first, last, "shift", reason)
        if source:
            reason = f"From {span} it holds what the vintage before called {source}: the columns look swapped."
            return Finding(name, first, last, "swap", reason)
        correlation = correlate_moves(measure_growth(self.columns[name]), measure_growth(earlier[name]))
        reason = f"From {span} its moves hardly match those of the vintage before: they correlate at {correlation:.2f}."
        return Finding(name, first, last, "replaced", reason)
