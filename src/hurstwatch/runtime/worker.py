"""What the process of a worker, or of a served flow, does as it starts."""

import gc
import multiprocessing
import os
import signal
import threading
from multiprocessing.process import BaseProcess

from hurstwatch.runtime.internals import discard_events_and_logs

SERVED = "HURSTWATCH_SERVED"
"""Set by `serve` for the processes below it."""

ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",  # its own allocator keeps tens of megabytes that it no longer needs
    # glibc would give each bootstrap batch's memory back to the system, and fault it in again for the next.
    "MALLOC_TRIM_THRESHOLD_": str(2**26),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}
"""Read when a process starts, so the parent sets it."""

_UNWATCHED = threading.Event()


def is_unwatched() -> bool:
    """Whether this is a worker of a run on the embedded server, which keeps no record of tasks for anyone to see."""
    return _UNWATCHED.is_set()


def collect_seldom() -> None:
    """With Prefect and Great Expectations loaded, Python's usual garbage collections take a tenth of the time."""
    gc.set_threshold(50_000)


def end_with_parent() -> None:
    """End this process when the one that spawned it ends, even if that is killed outright."""

    def follow(parent: BaseProcess) -> None:
        parent.join()
        os._exit(1)

    if parent := multiprocessing.parent_process():
        threading.Thread(target=follow, args=(parent,), daemon=True).start()


def start_worker(embedded: bool) -> None:
    collect_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    end_with_parent()
    if embedded:
        _UNWATCHED.set()
        discard_events_and_logs()  # that server throws them away, so spare three processes the work of passing them on
