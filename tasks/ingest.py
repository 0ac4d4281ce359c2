"""Read a file's bytes into a table."""

from hurstwatch.datasets.table import read_monthly
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.tasks.stage import stage
from hurstwatch.validation.vintage import Vintage


@stage("ingest {file.label}")
def ingest(file: FileRecord, content: bytes) -> Vintage:
    """Raises FormatError when the file cannot be laid out as monthly series."""
    return Vintage(file, read_monthly(content))
