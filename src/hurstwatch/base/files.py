"""Writing a file in one step."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replace_whole(target: Path) -> Iterator[Path]:
    """Yield a path to write to, then rename it to `target`: a reader or a crash never meets half a file."""
    unfinished = target.absolute().with_name(f".{target.name}.unfinished")
    try:
        yield unfinished
        unfinished.replace(target)
    finally:
        if os.path.lexists(unfinished):
            unfinished.unlink()
