"""The stages whose results are stored, a module each. They need no Prefect, so a run can be planned without it."""

from typing import Any

from hurstwatch.stages.cointegrate import COINTEGRATE
from hurstwatch.stages.compare import COMPARE
from hurstwatch.stages.cut import CUT
from hurstwatch.stages.estimate import ESTIMATE
from hurstwatch.stages.explain import EXPLAIN
from hurstwatch.stages.inspect import INSPECT
from hurstwatch.stages.map import MAP
from hurstwatch.stages.screen import SCREEN
from hurstwatch.stages.stage import Stage
from hurstwatch.stages.validate import VALIDATE
from hurstwatch.stages.watch import WATCH

STAGES: list[Stage[Any, Any]] = [VALIDATE, SCREEN, CUT, ESTIMATE, COINTEGRATE, MAP, WATCH, INSPECT, COMPARE, EXPLAIN]
