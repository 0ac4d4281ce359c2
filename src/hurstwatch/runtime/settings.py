"""Which server and password the user has set for Prefect: in the environment, a profile, a TOML file or `.env`.

Prefect fixes its settings when it is imported, and we must know these two before then. So another process asks it.
"""

import json
import os
import re
import subprocess
import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path

from hurstwatch.runtime.errors import ServerError


@dataclass(frozen=True)
class UserSettings:
    api_url: str | None
    server_password: str | None = field(repr=False)


def _mentions(path: Path, word: bytes) -> bool:
    try:
        return path.is_file() and word in path.read_bytes().lower()
    except OSError:
        return False


def _has_settings_file() -> bool:
    home = os.environ.get("PREFECT_HOME") or "~/.prefect"
    profiles = os.environ.get("PREFECT_PROFILES_PATH") or f"{home}/profiles.toml"
    return (
        _mentions(Path(os.path.expanduser(profiles)), b"prefect_")  # noqa: PTH111, as a service may have no home
        or _mentions(Path("prefect.toml"), b"=")
        or _mentions(Path(".env"), b"prefect_")
        or _mentions(Path("pyproject.toml"), b"tool.prefect")
    )


def read_user_settings() -> UserSettings:
    """Asking Prefect takes a second, so the environment answers alone where no file could change the answer."""
    exported = UserSettings(os.environ.get("PREFECT_API_URL"), os.environ.get("PREFECT_SERVER_API_AUTH_STRING"))
    if exported.api_url or not _has_settings_file():
        return exported
    asked = subprocess.run([sys.executable, "-P", "-m", __name__], capture_output=True, text=True)
    if asked.returncode:
        cause = re.split(r"\n[\w.]+Error: ", asked.stderr.strip())[-1]  # the end of its traceback
        raise ServerError(f"Mend Prefect's settings in its profile, prefect.toml or .env. Prefect says: {cause}")
    return UserSettings(**json.loads(asked.stdout.splitlines()[-1]))


def _print_user_settings() -> None:
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    password = settings.server.api.auth_string
    print(json.dumps(asdict(UserSettings(settings.api.url, None if password is None else password.get_secret_value()))))


if __name__ == "__main__":
    _print_user_settings()
