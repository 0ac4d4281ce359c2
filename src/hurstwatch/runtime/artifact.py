"""A run's summary in Prefect's UI."""

import re

from prefect.artifacts import create_markdown_artifact
from prefect.runtime import deployment


def leave_artifact(text: str) -> None:
    if deployment.id:  # no command is there to print it, and the server's log should have it
        print(text, flush=True)
    fence = "`" * max([3, *(len(ticks) + 1 for ticks in re.findall("`+", text))])  # file names stay text
    create_markdown_artifact(f"{fence}text\n{text}\n{fence}", key="hurstwatch-summary", description="Run summary")
