"""The grammar of the commands for Great Expectations."""

from pathlib import Path

from hurstwatch.arguments.common import Commands, add_command, add_workers, read_month


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "expectations", "list your suites, or add one and check the stored vintages with it")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("file", type=Path, nargs="?", help="a Great Expectations suite, as JSON")
    choice.add_argument("--example", "--examples", action="store_true", help="print a suite to start from")
    choice.add_argument("--built-in", action="store_true", help="print the suite behind hurstwatch's own checks")
    choice.add_argument("--show", metavar="SUITE", help="print one of your suites, as the database remembers it")
    add_workers(parser, dask=True)

    parser = add_command(commands, "datadocs", "write Great Expectations' Data Docs for a vintage")
    parser.add_argument(
        "--vintage", type=read_month, metavar="YYYY-MM", help="one that is stored or set aside (default: the newest)"
    )
    parser.add_argument("--out", type=Path, help="an .html file, or a folder (default: datadocs-YYYY-MM.html)")
