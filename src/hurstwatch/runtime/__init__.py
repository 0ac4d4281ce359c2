"""Hosting Prefect (server, schedule, workers, progress) and telling the user. It knows no statistics."""

import os

from hurstwatch.runtime.worker import SERVED, end_with_parent

# Prefect and Great Expectations read these as they are imported.
os.environ.setdefault("DO_NOT_TRACK", "1")
os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
os.environ.setdefault("PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY", "false")
os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")

# Prefect starts the process of a served flow. This is the first of our code in it, and comes before the run begins.
if SERVED in os.environ:
    end_with_parent()
