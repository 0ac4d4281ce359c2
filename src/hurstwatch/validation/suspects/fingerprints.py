"""Knowing a published series by its moves, whatever its column is called.

Two vintages alone cannot tell which of them has two columns the wrong way round. A fingerprint can: 256 bits, each
the sign of a fixed random sum of the series' moves from 1960 to 1997. It holds no value of the series. Rebasing
leaves it as it is, and a revision changes few bits, while two unrelated series differ in half.
"""

import hashlib
import tomllib
from collections.abc import Mapping
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hurstwatch.base.arrays import Floats
from hurstwatch.base.months import count_months
from hurstwatch.validation.matching import measure_growth

Bits = NDArray[np.bool_]

_FIRST_MONTH, _N_MOVES = date(1959, 12, 1), 456
_N_BITS = 256
_FEWEST_MOVES = 60

ALIKE = 64
"""Fingerprints that differ in at most this many bits come from moves that correlate at about 0.7 or more."""


def _to_bits(packed: bytes) -> Bits:
    return np.unpackbits(np.frombuffer(packed, np.uint8)).astype(bool)


@cache
def _get_weights() -> NDArray[np.float32]:
    """Signs from a hash function, whose output no library's new version will change."""
    bits = _to_bits(hashlib.shake_128(b"hurstwatch").digest(_N_MOVES * _N_BITS // 8))
    return np.where(bits, 1, -1).astype(np.float32).reshape(_N_MOVES, _N_BITS)


@cache
def read_fingerprints(path: Path | None) -> dict[str, Bits]:
    known = tomllib.loads(path.read_text("utf-8")) if path else {}
    return {name: _to_bits(bytes.fromhex(digits)) for name, digits in known.items()}


def take_fingerprints(columns: Mapping[str, Floats], first_month: date, delay: int = 0) -> dict[str, Bits]:
    """Of the columns that have enough moves in those years, as if each had been put `delay` months too late."""
    window = np.full((len(columns), _N_MOVES + 1), np.nan)
    start = count_months(first_month, _FIRST_MONTH) + delay
    for line, levels in zip(window, columns.values(), strict=True):
        inside = levels[max(start, 0) : max(start + len(line), 0)]
        line[max(-start, 0) :][: len(inside)] = inside[: max(len(line) + min(start, 0), 0)]
    growth = measure_growth(window).astype(np.float32)
    known = np.isfinite(growth)
    counts = known.sum(axis=1)
    medians = np.sort(growth)[np.arange(len(growth)), counts // 2]
    moves = np.where(known, growth - medians[:, None], 0)
    limits = 2 * np.abs(moves).sum(axis=1, keepdims=True) / np.maximum(counts, 1).astype(np.float32)[:, None]
    bits = np.clip(moves, -limits, limits) @ _get_weights() > 0
    return {name: line for name, line, count in zip(columns, bits, counts, strict=True) if count >= _FEWEST_MOVES}


def count_differences(one: Bits, other: Bits) -> int:
    return int(np.count_nonzero(one != other))


def write_fingerprint(bits: Bits) -> str:
    return np.packbits(bits).tobytes().hex()
