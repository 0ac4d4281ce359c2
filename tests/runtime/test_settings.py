import asyncio
from datetime import timedelta

import pytest

from hurstwatch.runtime.errors import ServerError
from hurstwatch.runtime.internals import find_first_date
from hurstwatch.runtime.settings import UserSettings, read_user_settings
from hurstwatch.sources.site import TIMEZONE

URL = "http://127.0.0.1:1/api"
VARIABLES = f'PREFECT_API_URL = "{URL}"\nPREFECT_SERVER_API_AUTH_STRING = "me:word"\n'
TOML = f'api.url = "{URL}"\nserver.api.auth_string = "me:word"\n'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PREFECT_API_URL", raising=False)
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    return tmp_path


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "content"),
    [
        (".env", VARIABLES),
        ("profiles.toml", f'active = "mine"\n[profiles.mine]\n{VARIABLES}'),
        ("prefect.toml", TOML),
        ("pyproject.toml", f"[tool.prefect]\n{TOML}"),
    ],
    ids=["dotenv", "profile", "toml", "pyproject"],
)
def test_a_server_and_a_password_are_found_wherever_prefect_looks(folder, name, content):
    assert read_user_settings() == UserSettings(None, None)
    (folder / name).write_text(content)
    assert read_user_settings() == UserSettings(URL, "me:word")


def test_settings_that_prefect_cannot_read_are_named(folder):
    (folder / "prefect.toml").write_text("api.url = http")
    with pytest.raises(ServerError, match=r"Prefect says: .*prefect\.toml: invalid TOML"):
        read_user_settings()


def find_first_look(cron):
    return asyncio.run(find_first_date(cron, TIMEZONE))


def test_the_first_look_is_the_one_that_prefect_schedules():
    last_friday = find_first_look("0 9 * * L5")
    assert (last_friday.weekday(), last_friday.hour, (last_friday + timedelta(7)).day <= 7) == (4, 9, True)
    assert find_first_look("0 9 * * SAT-SUN").weekday() in (5, 6)
    assert find_first_look("0 9 */2 * 1") == min(find_first_look("0 9 */2 * *"), find_first_look("0 9 * * 1"))


@pytest.mark.parametrize("cron", ["0 9 * * 5L", "0 9 30 2 *", "0 25 * * *"])
def test_a_schedule_without_a_date_is_refused(cron):
    with pytest.raises(ValueError, match=r"Invalid cron|failed to find"):
        find_first_look(cron)
