"""Lists in messages, kept short however large the file."""

from collections.abc import Sequence

from hurstwatch.tables.cells import Ints

_MOST = 8


def list_some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST:,} more" if len(names) > _MOST else ""
    return ", ".join(name[:60] for name in names[:_MOST]) + more


def name_lines(lines: Ints) -> str:
    """'line 3', 'lines 3 to 7' or 'lines 3, 9'."""
    if len(lines) == 1:
        return f"line {lines[0]}"
    if lines[-1] - lines[0] + 1 == len(lines):
        return f"lines {lines[0]} to {lines[-1]}"
    return f"lines {list_some(list(map(str, lines)))}"
