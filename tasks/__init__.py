"""The pipeline's stages as Prefect tasks, a module each. Only `publish` touches the database."""

import hurstwatch.runtime  # noqa: F401  (turns telemetry off)
