"""Progress on standard error: a bar on a terminal, a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

_SECONDS_BETWEEN_LINES = 10


@contextmanager
def show_progress(what: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yield a function to call with each amount of work that is done."""
    console = Console(stderr=True)
    columns = TextColumn(what), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    due = 0.0
    with Progress(*columns, console=console, disable=not console.is_interactive, redirect_stdout=False) as bar:
        task = bar.add_task(what, total=total)

        def advance(amount: int) -> None:
            nonlocal due
            bar.advance(task, amount)
            done = int(bar.tasks[0].completed)
            if bar.disable and (time.monotonic() >= due or done == total):
                print(
                    f"{what} [{'#' * (20 * done // max(total, 1)):<20}] {done}/{total}",
                    file=sys.stderr,
                    flush=True,
                )
                due = time.monotonic() + _SECONDS_BETWEEN_LINES

        advance(0)
        yield advance
