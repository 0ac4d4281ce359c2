"""Print src/hurstwatch/datasets/fred_md_fingerprints.toml, from a folder of real vintages named YYYY-MM.csv.

    python benchmarks/fingerprints.py FOLDER

Each series' fingerprint comes from the first of three vintages that has it, so the other 320 are a fair test.
"""

import sys
from pathlib import Path

from hurstwatch.datasets.table import parse_vintage
from hurstwatch.validation.suspects.fingerprints import take_fingerprints, write_fingerprint

VINTAGES = ("2014-12", "2016-01", "2022-01")


def main(folder):
    known = {}
    for vintage in VINTAGES:
        table = parse_vintage(next(folder.rglob(f"{vintage}.csv")).read_bytes())
        known = take_fingerprints(dict(zip(table.names, table.values.T, strict=True)), table.months[0]) | known
    print("# A checksum of each series' moves: see fingerprints.py. Written by benchmarks/fingerprints.py.")
    for name, bits in sorted(known.items()):
        print(f'"{name}" = "{write_fingerprint(bits)}"')


if __name__ == "__main__":
    main(Path(sys.argv[1]))
