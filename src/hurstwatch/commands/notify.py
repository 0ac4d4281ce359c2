"""`hurstwatch notify`: try the addresses out, or send what a killed run could not."""

import sys
from argparse import Namespace

from hurstwatch.arguments import UsageError
from hurstwatch.report.news import TEST_MESSAGE
from hurstwatch.runtime.addresses import VARIABLE, list_addresses, use_addresses
from hurstwatch.runtime.notify import tell_what_waits
from hurstwatch.storage.connection import locate


def _send_tests() -> list[str]:
    if not (addresses := list_addresses()):
        raise UsageError(f"There is no address to send to. Give --notify URL, or set {VARIABLE}.")
    failures = []
    for address in addresses:
        if cause := address.send(TEST_MESSAGE):
            failures.append(f"Could not notify {address}: {cause}. Check its URL, and that this machine can reach it.")
        else:
            print(f"Sent a test message to {address}.")
    return failures


def notify(arguments: Namespace) -> int:
    use_addresses(arguments.notify)
    failures = tell_what_waits(locate(arguments.db)) if arguments.waiting else _send_tests()
    for failure in failures:
        print(f"hurstwatch: {failure}", file=sys.stderr)
    return 1 if failures else 0
