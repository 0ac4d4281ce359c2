"""`hurstwatch serve`: the flows on a schedule, with Prefect's server and UI."""

import os
import sys
from argparse import Namespace
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError

from hurstwatch.arguments import UsageError
from hurstwatch.commands.pipeline import resolve_parameters
from hurstwatch.fredmd.site import TIMEZONE
from hurstwatch.runtime.session import open_session


def serve(arguments: Namespace) -> None:
    parameters = resolve_parameters(arguments.db, arguments.source, arguments.studies, arguments.workers)
    try:
        if len(arguments.cron.split()) != 5:  # libraries disagree on where a sixth, for seconds, goes
            raise CronSimError("wrong number of fields")
        looks = CronSim(arguments.cron, datetime.now(ZoneInfo(TIMEZONE)))
    except CronSimError as error:
        raise UsageError(f"--cron {arguments.cron!r}: {error}. Give five fields, such as '0 9 5,15 * *'.") from error

    def announce() -> None:
        print(f"Serving the monthly and backfill deployments into {parameters['db']}")
        print(f"Schedule: '{arguments.cron}' in {TIMEZONE}; first look {next(looks):%Y-%m-%d %H:%M}")
        print(f"Prefect: {os.environ['PREFECT_API_URL'].removesuffix('/api')}\nStop with Ctrl-C.", flush=True)

    print("Starting Prefect…", file=sys.stderr)
    with open_session(Path(parameters["db"]), port=arguments.port) as await_server:
        from hurstwatch.flows.pipeline import backfill_flow, monthly_flow
        from hurstwatch.runtime.schedule import serve_deployments

        await_server()
        serve_deployments(monthly_flow, backfill_flow, parameters, arguments.cron, announce)
    print("Stopped.", file=sys.stderr)
