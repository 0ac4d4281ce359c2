"""Prefect flows: what runs, in which order, on which runner.

Nothing is imported here, because `session` has to configure Prefect before Prefect is imported.
"""

import hurstwatch.tasks  # noqa: F401  (turns telemetry off)
