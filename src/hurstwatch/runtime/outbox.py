"""What each address has been told and is still owed, kept in the workspace from run to run."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from filelock import FileLock

from hurstwatch.base.files import replace_whole
from hurstwatch.report.news import Edition, Troubles
from hurstwatch.runtime.addresses import Address
from hurstwatch.storage.schema import get_utc_now

_LOCK_SECONDS = 300


@dataclass
class Account:
    """One address's standing.

    Attributes:
        since: when the address was first used, in UTC. What was stored before then is no news.
        told: keys of the editions that it has heard of.
        standing: keys of the troubles that it has heard of or is owed, and that are not yet over.
        owed: the troubles that are still to be sent.
    """

    since: str = field(default_factory=lambda: get_utc_now().isoformat())
    told: list[str] = field(default_factory=list)
    standing: list[str] = field(default_factory=list)
    owed: Troubles = field(default_factory=dict)

    def take_in(self, troubles: Troubles) -> None:
        new = {key: words for key, words in troubles.items() if key not in self.standing}
        self.owed |= new
        self.standing += new

    def split_owed(self) -> tuple[list[str], list[str]]:
        """The words of the owed troubles that stand, and of those that are over."""
        standing = [words for key, words in self.owed.items() if key in self.standing]
        return standing, [words for key, words in self.owed.items() if key not in self.standing]

    def settle(self, editions: list[Edition]) -> None:
        """Note that a message has arrived, with these editions and all that was owed."""
        self.told += [edition.key for edition in editions]
        self.owed = {}


class Outbox:
    """The accounts of one database's addresses. Get it from `open_outbox`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            self._accounts = {name: Account(**fields) for name, fields in json.loads(path.read_bytes()).items()}
        except (OSError, ValueError, TypeError, AttributeError):  # missing or spoilt: start from today
            self._accounts = {}

    def open_account(self, address: Address) -> Account:
        return self._accounts.setdefault(address.fingerprint, Account())

    def save(self) -> None:
        """On a full disk a message may go twice, which is better than no word of the full disk."""
        with suppress(OSError), replace_whole(self._path) as unfinished:
            unfinished.write_text(json.dumps({name: asdict(kept) for name, kept in self._accounts.items()}, indent=1))


@contextmanager
def open_outbox(folder: Path) -> Iterator[Outbox]:
    """Hold the outbox against other processes, so that two runs at once do not tell the same news."""
    with ExitStack() as stack:
        with suppress(OSError):  # as in `save`
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(folder / "outbox.lock", timeout=_LOCK_SECONDS))
        yield Outbox(folder / "outbox.json")
