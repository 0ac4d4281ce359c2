"""Stage 1: read a file's bytes into a table."""

import numpy as np
import pyarrow as pa

from hurstwatch.fredmd.catalogue import GROUP_OF
from hurstwatch.fredmd.table import read_monthly
from hurstwatch.storage.inventory import FileRecord
from hurstwatch.storage.rows import Rows
from hurstwatch.tasks.stage import Vintage, stage


@stage("ingest {file.label}")
def ingest(file: FileRecord, content: bytes) -> Vintage:
    """Raises FormatError when the file cannot be laid out as monthly series."""
    return Vintage(file, read_monthly(content))


def tabulate_file(vintage: Vintage, run_id: int) -> Rows:
    """The file's record, and every observation and transformation code."""
    file, table = vintage.file, vintage.table
    assert table.months
    n, p = table.values.shape
    rows = Rows()
    extent = {"first_month": table.months[0], "last_month": table.months[-1], "n_series": p}
    rows.add("files", [vars(file) | extent], file_id=file.file_id, run_id=run_id)
    values = pa.array(table.values.ravel(order="F"), from_pandas=True)
    columns = {
        "series": table.names,
        "published_as": table.published_names,
        "series_group": [GROUP_OF.get(name) for name in table.names],
        "transform_code": table.codes,
        "levels": pa.ListArray.from_arrays(np.arange(p + 1, dtype=np.int32) * n, values),
    }
    rows.add_columns("file_series", columns, file_id=file.file_id)
    return rows
