"""Read a file's bytes into a table."""

from hurstwatch.datasets.table import parse_vintage
from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.tasks.stage import task


@task("ingest {job.file.label}")
def ingest(job: Job, content: bytes) -> Vintage:
    """Raises FormatError when the file cannot be laid out as series of the job's data set."""
    return Vintage(job.file, parse_vintage(content, job.dataset))
