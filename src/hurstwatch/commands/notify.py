"""`hurstwatch notify`: try the addresses out, or send what a killed run could not."""

import sys
from argparse import Namespace

from hurstwatch.arguments import UsageError
from hurstwatch.report.news import TEST_MESSAGE
from hurstwatch.runtime.addresses import VARIABLE, list_addresses, use_addresses
from hurstwatch.runtime.notify import tell_what_waits
from hurstwatch.storage.connection import locate


def _send_tests() -> bool:
    """Whether every address took its message."""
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
    use_addresses(arguments.notify)
    is_sent = tell_what_waits(locate(arguments.db)) if arguments.waiting else _send_tests()
    return 0 if is_sent else 1
