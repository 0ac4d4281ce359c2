"""Where tasks run: in this process, in a pool of processes, or on a Dask cluster."""

import logging
import multiprocessing
import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from prefect import State, Task
from prefect.futures import PrefectFuture
from prefect.settings import get_current_settings
from prefect.task_runners import ProcessPoolTaskRunner, TaskRunner

from hurstwatch.runtime.errors import ServerError
from hurstwatch.runtime.session import is_embedded
from hurstwatch.runtime.worker import ENVIRONMENT, start_worker

R = TypeVar("R")


def count_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """Runs one task over many inputs. Get it from `open_workers`."""

    def __init__(self, runner: TaskRunner[Any] | None, count: int) -> None:
        self._runner = runner
        self.count = count

    def map(self, task: Task[..., R], inputs: Iterable[dict[str, Any]]) -> Iterator[State[R]]:
        """Each task's final state, in the order of the inputs. Only a few are in flight, so memory stays flat."""
        if self._runner is None:
            yield from (task(**parameters, return_state=True) for parameters in inputs)
            return
        pending: deque[PrefectFuture[R]] = deque()
        try:
            for parameters in inputs:
                pending.append(self._runner.submit(task, parameters))
                if len(pending) > self.count + self.count // 2:
                    yield _finish(pending.popleft())
            while pending:
                yield _finish(pending.popleft())
        except BrokenProcessPool as error:
            raise ServerError(
                "A worker process died, perhaps for want of memory. What was stored is whole: run again to carry "
                "on, with fewer --workers if it recurs."
            ) from error


def _finish(future: PrefectFuture[R]) -> State[R]:
    future.result()  # waits, and raises what the task raised
    return future.state


def _probe_dask_worker(api_url: str) -> str | None:
    """What keeps this Dask worker from running our tasks, if anything."""
    import httpx

    try:
        httpx.get(f"{api_url}/health", timeout=10)
    except httpx.HTTPError:
        return f"cannot reach Prefect at {api_url}. Set PREFECT_API_URL to a server that all workers can reach"
    return None


def _connect_to_dask(runner: Any, address: str) -> Any:
    try:
        runner.client.wait_for_workers(1, timeout=60)
    except (OSError, ValueError) as error:
        raise ServerError(f"No Dask scheduler with a worker answers at {address}: {error}") from error
    return runner.client


def _check_dask_workers(client: Any) -> None:
    try:
        faults = client.run(_probe_dask_worker, get_current_settings().api.url)
    except ImportError as error:
        raise ServerError(f"Install this release of hurstwatch on every Dask worker: {error}.") from error
    for worker, fault in faults.items():
        if fault:
            raise ServerError(f"The Dask worker {worker} {fault}.")


@contextmanager
def _explain_dask_failure(client: Any, address: str) -> Iterator[None]:
    """The loss of the scheduler shows as one of several errors, depending on what the client was doing."""
    from distributed.client import FutureCancelledError
    from distributed.comm.core import CommClosedError
    from distributed.scheduler import KilledWorker

    try:
        yield
    except KilledWorker as error:
        raise ServerError(
            "One Dask worker after another died on the same task, perhaps for want of memory. What was stored is "
            "whole: see the workers' logs, and run again to carry on."
        ) from error
    except Exception as error:
        if client.status == "running" and not isinstance(error, FutureCancelledError | CommClosedError):
            raise
        raise ServerError(
            f"The Dask scheduler at {address} died, was restarted or can no longer be reached. What was stored is "
            "whole: start the cluster again or leave out --dask, and run again to carry on."
        ) from error


@contextmanager
def _open_dask(address: str) -> Iterator[Workers]:
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError as error:
        raise ServerError('--dask needs the dask extra: pip install ".[dask]" in the checkout.') from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with DaskTaskRunner(address=address, client_kwargs={"timeout": 15}) as runner:
        client = _connect_to_dask(runner, address)
        with _explain_dask_failure(client, address):
            _check_dask_workers(client)
            yield Workers(runner, sum(client.nthreads().values()))


@contextmanager
def _open_pool(count: int) -> Iterator[Workers]:
    os.environ.update(ENVIRONMENT | os.environ)
    others = set(multiprocessing.active_children())
    with ProcessPoolTaskRunner(count, initializer=start_worker, initargs=(is_embedded(),)) as runner:
        try:
            yield Workers(runner, count)
        except BaseException:  # such as Ctrl-C. The pool would first finish work whose results nobody will store
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


@contextmanager
def open_workers(jobs: int, workers: int | None, dask: str | None) -> Iterator[Workers]:
    """A Dask cluster if one is named; else up to `workers` processes, or none when they would not pay."""
    count = min(workers or count_cores(), jobs // 3)
    if dask:
        with _open_dask(dask) as cluster:
            yield cluster
    elif count <= 1:
        yield Workers(None, 1)
    else:
        with _open_pool(count) as pool:
            yield pool
