"""The grammar of the commands for Great Expectations."""

from pathlib import Path

from hurstwatch.arguments.common import Commands, add_command, read_month


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "expectations", "list your suites, or add one and check the stored vintages with it")
    parser.add_argument("file", type=Path, nargs="?", help="a Great Expectations suite, as JSON")

    parser = add_command(commands, "datadocs", "write Great Expectations' Data Docs for a vintage")
    parser.add_argument("--vintage", type=read_month, metavar="YYYY-MM", help="default: the newest")
