"""Prefect flows: which tasks run, in which order."""

import hurstwatch.runtime  # noqa: F401  (turns telemetry off)
