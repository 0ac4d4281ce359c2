"""Rows as a table, CSV or JSON on standard output, and the choice of a file to write."""

import csv
import json
import math
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from hurstwatch.commands.flags import UsageError
from hurstwatch.storage.queries import guard_formula

Row = Sequence[Any]

_MOST_TABLE_ROWS = 10_000


def choose_target(out: Path | None, default: Path, db: Path) -> Path:
    target = (out or default).expanduser()
    if target.is_dir():
        target /= default.name
    if target.resolve() == db.expanduser().resolve():
        raise UsageError(f"--out {target} is the database itself. Name another file.")
    if not target.parent.is_dir():
        raise UsageError(f"The folder {target.parent} does not exist. Create it, or change --out.")
    return target


def _show(value: object) -> str:
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) and abs(value) < 1e5 else str(value)
    return text if text.isprintable() else repr(text)[1:-1]


def print_table(names: Sequence[str], rows: Iterable[Row]) -> None:
    remaining = iter(rows)
    shown = list(islice(remaining, _MOST_TABLE_ROWS))
    lines = [[_show(value) for value in row] for row in [names, *shown]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    numeric = [any(type(row[index]) in (int, float, Decimal) for row in shown) for index in range(len(names))]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = zip(line, widths, numeric, strict=True)
        print("  ".join(cell.rjust(width) if right else cell.ljust(width) for cell, width, right in cells).rstrip())
    if next(remaining, None) is not None:
        print(f"Only the first {_MOST_TABLE_ROWS:,} rows are shown. For all, use --format csv.", file=sys.stderr)


def print_csv(names: Sequence[str], rows: Iterable[Row]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(guard_formula, names))
    writer.writerows(map(guard_formula, row) for row in rows)


def _to_plain(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): _to_plain(item) for key, item in value.items()}
    return [_to_plain(item) for item in value] if isinstance(value, list | tuple) else value


def print_json(names: Sequence[str], rows: Iterable[Row]) -> None:
    """An array of objects, written as the rows come."""
    keys = [name if name not in names[:index] else f"{name}_{index}" for index, name in enumerate(names)]
    print("[", end="")
    for index, row in enumerate(rows):
        record = json.dumps(_to_plain(dict(zip(keys, row, strict=True))), default=str)
        print(f",\n{record}" if index else record, end="")
    print("]")
