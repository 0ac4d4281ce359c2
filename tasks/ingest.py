"""Read a file's bytes into a table."""

from hurstwatch.datasets.table import read_monthly
from hurstwatch.datasets.vintage import FileRecord, Vintage
from hurstwatch.tasks.stage import task


@task("ingest {file.label}")
def ingest(file: FileRecord, content: bytes) -> Vintage:
    """Raises FormatError when the file cannot be laid out as monthly series."""
    return Vintage(file, read_monthly(content))
