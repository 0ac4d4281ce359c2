"""Users' own expectations on a vintage's series, in Great Expectations' suite format."""

import hashlib
from dataclasses import dataclass

from hurstwatch.base.errors import HurstwatchError

BUILT_IN = "hurstwatch"
"""The built-in suite's name, which no user's may take."""


class SuiteError(HurstwatchError, ValueError):
    """A suite cannot be used. The message says why, and what to do."""

    exit_status = 2


@dataclass(frozen=True)
class Suite:
    """A user's suite. Its definition is canonical JSON, so a file's layout and ids make no new version."""

    name: str
    definition: str

    @property
    def suite_hash(self) -> str:
        return hashlib.sha256(self.definition.encode()).hexdigest()[:16]
