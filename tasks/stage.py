"""How a stage becomes a Prefect task."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from prefect import Task
from prefect.cache_policies import NO_CACHE

from hurstwatch.runtime.worker import is_unwatched

P = ParamSpec("P")
R = TypeVar("R")


class _Stage(Task[P, R]):
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """The embedded server keeps no record of a worker's stages, so there they are spared Prefect's bookkeeping."""
        return self.fn(*args, **kwargs) if is_unwatched() else super().__call__(*args, **kwargs)


def stage(run_name: str) -> Callable[[Callable[P, R]], Task[P, R]]:
    """Make a task that neither caches nor persists: the database decides what to skip."""
    return lambda function: _Stage(function, task_run_name=run_name, cache_policy=NO_CACHE, persist_result=False)
