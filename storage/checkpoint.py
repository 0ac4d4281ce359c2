"""Have DuckDB take a leftover log into the database, in place.

It runs as a process of its own: within one process, DuckDB will not open for writing a path that a reader has open.
"""

import subprocess
import sys
from pathlib import Path

from hurstwatch.storage.connection import attach
from hurstwatch.storage.damage import locate_log


def take_in_log(path: Path, options: str) -> str:
    """Why it failed, or an empty text."""
    done = subprocess.run([sys.executable, "-P", "-m", __name__, path, options], capture_output=True, text=True)
    return done.stderr.strip().rpartition("\n")[2] if done.returncode else ""


if __name__ == "__main__":
    db = Path(sys.argv[1])
    with attach(db, sys.argv[2]) as connection:
        connection.execute("CHECKPOINT hurstwatch")
        locate_log(db).unlink(missing_ok=True)  # DuckDB leaves one that holds no finished transaction
