"""`hurstwatch notify`: try the addresses out, or send what a killed run could not."""

import sys
from argparse import Namespace

from hurstwatch.commands.flags import Commands, UsageError, add_command, add_notify


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, notify, "send a test message")
    add_notify(parser)
    purpose = "send no test, but what waits to be told of --db, such as that a run was killed"
    parser.add_argument("--waiting", action="store_true", help=purpose)


def _send_tests() -> bool:
    """Whether every address took its message."""
    from hurstwatch.report.news import TEST_MESSAGE
    from hurstwatch.runtime.addresses import VARIABLE, list_addresses

    if not (addresses := list_addresses()):
        raise UsageError(f"There is no address to send to. Give --notify URL, or set {VARIABLE}.")
    is_sent = True
    for address in addresses:
        if cause := address.send(TEST_MESSAGE):
            remedy = "Check its URL, and that this machine can reach it."
            print(f"hurstwatch: Could not notify {address}: {cause}. {remedy}", file=sys.stderr)
            is_sent = False
        else:
            print(f"Sent a test message to {address}.")
    return is_sent


def notify(arguments: Namespace) -> int:
    from hurstwatch.runtime.addresses import use_addresses
    from hurstwatch.runtime.notify import tell_what_waits
    from hurstwatch.storage.connection import locate

    use_addresses(arguments.notify)
    is_sent = tell_what_waits(locate(arguments.db)) if arguments.waiting else _send_tests()
    return 0 if is_sent else 1
