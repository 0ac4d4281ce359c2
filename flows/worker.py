"""What a worker process does as it starts."""

import gc
import multiprocessing
import os
import signal
import threading

ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    # glibc would give each bootstrap batch's memory back to the system, and fault it in again for the next.
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}
"""Read when a process starts, so the parent sets it."""


def collect_seldom() -> None:
    """With Prefect and Great Expectations loaded, Python's usual garbage collections take a tenth of the time."""
    gc.set_threshold(50_000)


def start_worker() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed outright."""
    collect_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent

    def follow() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
