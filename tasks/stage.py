"""How a stage becomes a Prefect task, in which a failure costs one result and no other."""

from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, TypeVar

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.logging import get_run_logger

from hurstwatch.base.errors import EstimationError
from hurstwatch.planning.jobs import Job
from hurstwatch.runtime.worker import is_unwatched
from hurstwatch.stages.results import Found, StageError
from hurstwatch.stages.stage import S, Stage, T

P = ParamSpec("P")
R = TypeVar("R")


class _Task(Task[P, R]):
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """The embedded server keeps no record of a worker's stages, so there they are spared Prefect's bookkeeping."""
        return self.fn(*args, **kwargs) if is_unwatched() else super().__call__(*args, **kwargs)


def task(run_name: str) -> Callable[[Callable[P, R]], Task[P, R]]:
    """Make a task that neither caches nor persists: the database decides what to skip."""
    return lambda function: _Task(function, task_run_name=run_name, cache_policy=NO_CACHE, persist_result=False)


def attempt(subjects: Iterable[S], compute: Callable[[S], T]) -> Found[S, T]:
    found = Found[S, T]()
    for subject in subjects:
        try:
            found[subject] = compute(subject)
        except StageError as error:
            found.errors[subject] = str(error)
        except Exception as error:
            get_run_logger().exception("A stage failed")
            found.errors[subject] = f"{type(error).__name__}: {error}"
    return found


def perform(stage: Stage[S, T], job: Job, compute: Callable[[S], T], also: Iterable[S] = ()) -> Found[S, T]:
    """Do the job's work for a stage, and turn it into rows. `also` are subjects that only later stages need."""
    found = attempt(dict.fromkeys([*job.list_subjects(stage), *also]), compute)
    work = job.work[stage.name]
    tabulated = attempt(work, lambda key: stage.tabulate(work[key], key, found[work[key].subject]))
    for rows in tabulated.values():
        found.rows.extend(rows)
    runs = [
        {"key": key, "subject": getattr(piece.subject, "name", None), "reason": tabulated.errors.get(key)}
        for key, piece in work.items()
    ]
    found.rows.add("stage_runs", runs, stage=stage.name, stage_version=stage.version, file_id=job.file.file_id)
    return found


def or_reason(compute: Callable[P, R], *args: P.args, **kwargs: P.kwargs) -> R | str:
    """Data that allows no result is no failure: the reason is the result."""
    try:
        return compute(*args, **kwargs)
    except EstimationError as error:
        return str(error)
