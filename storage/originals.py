"""The publisher's bytes, compressed."""

import hashlib
from datetime import date

import duckdb
import pyarrow as pa

from hurstwatch.storage.connection import Connection
from hurstwatch.storage.errors import QueryError, StoreError
from hurstwatch.storage.rows import Rows

_PART_BYTES = 4000
"""With whole files as values all would share one row group, which DuckDB rewrites at every commit."""


def hash_content(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def pack_original(file_hash: str, content: bytes) -> Rows:
    packed = pa.Codec("zstd", 1).compress(content, asbytes=True)
    parts = [packed[start : start + _PART_BYTES] for start in range(0, len(packed), _PART_BYTES)]
    return Rows().add_columns("original_parts", {"part": range(len(parts)), "content": parts}, file_hash=file_hash)


def read_original(connection: Connection, file_hash: str) -> bytes:
    """A file's bytes as they arrived, checked against its hash."""
    query = "SELECT content FROM original_parts WHERE file_hash = ? ORDER BY part"
    try:
        packed = b"".join(part for (part,) in connection.execute(query, [file_hash]).fetchall())
        content: bytes = pa.CompressedInputStream(pa.BufferReader(packed), "zstd").read()
    except (OSError, duckdb.Error):
        content = b""
    if hash_content(content) != file_hash:
        raise StoreError(
            f"The stored original {file_hash[:16]} is missing or damaged. "
            "Backfill into a new --db, from the Fed's site or your own files."
        )
    return content


def read_vintage(connection: Connection, vintage: date | None) -> tuple[date, bytes]:
    """A stored vintage, by default the newest, and its original bytes."""
    lookup = "SELECT vintage, file_hash FROM vintages WHERE vintage = coalesce(?, vintage) ORDER BY 1 DESC LIMIT 1"
    for found, file_hash in connection.execute(lookup, [vintage]).fetchall():
        return found, read_original(connection, file_hash)
    which = f"Vintage {vintage:%Y-%m} is not" if vintage else "No vintage is"
    raise QueryError(f"{which} stored. `hurstwatch status` shows what is.")
