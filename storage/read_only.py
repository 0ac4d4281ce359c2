"""Keeping a user's SQL from writing files. A read-only connection protects only the database itself."""

import re
from itertools import pairwise

import duckdb

from hurstwatch.storage.connection import Connection

_WRITES = re.compile(r"(COPY|(FORCE )?INSTALL|UPDATE EXTENSIONS)\b")
"""Statements that also run from within another: under EXPLAIN ANALYZE or PREPARE, or as the body of a WITH."""

_WRITES_ALONE = re.compile(
    r"(EXPORT|IMPORT|PRAGMA IMPORT_DATABASE|ATTACH|DETACH|CONNECT|LOAD|(CREATE|CREATE OR REPLACE|DROP) EXTENSION)\b"
)
_BEFORE_AN_INNER_STATEMENT = ("ANALYZE", "ANALYSE", "AS", "(", ")")
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200f\u202f\u205f\u2060\u3000\ufeff]")  # DuckDB's parser takes them for spaces

_LOCKED_SETTINGS = {
    "allow_persistent_secrets",
    "allowed_configs",
    "autoinstall_known_extensions",
    "lock_configuration",
    "log_query_path",
    "profile_output",
    "profiling_output",
}
_NAMES_A_LOG_FILE = re.compile("storage_(path|config)", re.IGNORECASE)  # the arguments of `enable_logging`
_REFUSALS = re.compile("read-only mode|configuration has been locked|Persistent secrets are disabled")


def lock_settings(connection: Connection, query: str) -> None:
    """Fix, for the rest of this connection, the settings through which DuckDB would write a file."""
    locked = _LOCKED_SETTINGS | ({"logging_sink"} if _NAMES_A_LOG_FILE.search(query) else set())
    names = [name for (name,) in connection.execute("SELECT name FROM duckdb_settings()").fetchall()]
    free = ", ".join(f"'{name}'" for name in names if name not in locked)
    connection.execute(f"SET allow_persistent_secrets = false; SET allowed_configs = [{free}]")
    connection.execute("SET lock_configuration = true")


def is_refusal(error: duckdb.Error) -> bool:
    """Whether DuckDB stopped a statement because it would have written."""
    return bool(_REFUSALS.search(str(error)))


def has_writing_statement(query: str) -> bool:
    """DuckDB tells only the outermost statement's type, so this goes by the words."""
    tokens = _split_tokens(_ODD_SPACES.sub(" ", query))
    words = [token.strip().upper() for token in tokens]
    for place in range(1, len(words)):
        before, opening = words[place - 1], " ".join(words[place : place + 4])
        if before == ";" and (_WRITES.match(opening) or _WRITES_ALONE.match(opening)):
            return True
        if before in _BEFORE_AN_INNER_STATEMENT and _WRITES.match(opening) and _begins_a_statement(tokens[place:]):
            return True
    return False


def _split_tokens(query: str) -> list[str]:
    """A semicolon, then each token with the white space after it. Comments count as white space."""
    encoded = query.encode()  # DuckDB counts bytes
    tokens = [";"]
    for (start, kind), (end, _) in pairwise([*duckdb.tokenize(query), (len(encoded), None)]):
        if kind == duckdb.token_type.comment:
            tokens[-1] += " "
        else:
            tokens.append(encoded[start:end].decode())
    return tokens


def _begins_a_statement(tokens: list[str]) -> bool:
    """Whether these parse, up to the end of the brackets that they stand in. If not, `copy` is only a name."""
    own, depth = [], 0
    for token in tokens:
        depth += {"(": 1, ")": -1}.get(token.strip(), 0)
        if depth < 0 or token.strip() == ";":
            break
        own.append(token)
    try:
        duckdb.extract_statements("".join(own))
    except duckdb.ParserException:
        return False
    return True
