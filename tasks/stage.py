"""How a stage becomes a Prefect task."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from prefect import Task
from prefect.cache_policies import NO_CACHE

P = ParamSpec("P")
R = TypeVar("R")


def stage(run_name: str) -> Callable[[Callable[P, R]], Task[P, R]]:
    """Make a task that neither caches nor persists: the database decides what to skip."""
    return lambda function: Task(function, task_run_name=run_name, cache_policy=NO_CACHE, persist_result=False)
