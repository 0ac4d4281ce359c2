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
    "ARROW_DEFAULT_MEMORY_POOL": "system",  # its own allocator keeps tens of megabytes that it no longer needs
    # glibc would give each bootstrap batch's memory back to the system, and fault it in again for the next.
    "MALLOC_TRIM_THRESHOLD_": str(2**26),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}
"""Read when a process starts, so the parent sets it."""


def collect_seldom() -> None:
    """With Prefect and Great Expectations loaded, Python's usual garbage collections take a tenth of the time."""
    gc.set_threshold(50_000)


def start_worker(embedded: bool) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed outright."""
    collect_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if embedded:  # that server throws events and logs away, so spare three processes the work of passing them on
        from prefect.events.clients import NullEventsClient
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import set_api_log_sink

        EventsWorker.set_client_override(NullEventsClient)
        set_api_log_sink(lambda log: None)
    parent = multiprocessing.parent_process()
    assert parent

    def follow() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
