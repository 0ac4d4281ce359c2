"""The grammar of running unattended: the schedule, and notifications."""

from hurstwatch.arguments.common import Commands, Parser, add_command, add_source, read_whole

DEFAULT_CRON = "0 9 2,5,8,11,15,20,26 * *"


def add_notify(parser: Parser) -> None:
    purpose = "Apprise URL to send news to; may be repeated (default: HURSTWATCH_NOTIFY)"
    # A second URL after one flag is taken too: argparse would otherwise print it, password and all.
    parser.add_argument("--notify", action="extend", nargs="+", metavar="URL", help=purpose)


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "serve", "run on a schedule, with Prefect's server and UI")
    add_source(parser)
    add_notify(parser)
    parser.add_argument("--cron", default=DEFAULT_CRON, help=f"in St. Louis time (default: '{DEFAULT_CRON}')")
    parser.add_argument(
        "--port", type=read_whole(0, 65535), default=4200, help="of the UI, on loopback (default: 4200)"
    )

    parser = add_command(commands, "notify", "send a test message")
    add_notify(parser)
    purpose = "send no test, but what waits to be told of --db, such as that a run was killed"
    parser.add_argument("--waiting", action="store_true", help=purpose)
