"""FRED-MD, the St. Louis Fed's monthly panel."""

import re
from datetime import date
from pathlib import Path

from hurstwatch.datasets.dataset import SECTOR, Dataset, Event, Site, read_catalogue
from hurstwatch.tables.frequency import MONTHLY

INDEX_URL = "https://www.stlouisfed.org/research/economists/mccracken/fred-databases"

PAPER_SERIES = (
    *("EXUSUKx", "TB3MS", "WPSID62", "FEDFUNDS", "OILPRICEx", "CPIAPPSL", "AAA"),
    *("CPIMEDSL", "GS10", "GS5", "DNDGRG3M086SBEA", "WPSFD49502", "BAA", "IPNCONGD"),
)

_RATES = ("CP3Mx", "TB3MS", "TB6MS", "GS1", "GS5", "GS10", "AAA", "BAA")
_SPREADS = ("COMPAPFFx", "TB3SMFFM", "TB6SMFFM", "T1YFFM", "T5YFFM", "T10YFFM", "AAAFFM", "BAAFFM")
"""Each is its rate less FEDFUNDS, though in some vintages only up to rounding and late revisions."""

_CATALOGUE = read_catalogue(__file__)
_OF_A_SECTOR = {"scale": "auto", "octaves": [2, 4], "draws": 199, "cointegration": False}
"""All sectors share their octaves, so that they can be compared: the labour market has too many series for octave 5.
The draws are most of the cost, and 199 give p-values down to 0.005."""


def is_monthly_link(path: str) -> bool:
    return "/quarterly/" not in path and not re.search(r"(?<![a-z])qd[^/]*$", path)


FRED_MD = Dataset(
    name="fred-md",
    title="FRED-MD",
    frequency=MONTHLY,
    lag=(1, 1),
    site=Site(INDEX_URL, is_monthly_link, 20, "FRED-MD, Federal Reserve Bank of St. Louis (McCracken and Ng, 2016)"),
    catalogue=_CATALOGUE,
    renames={"PPIFGS": "WPSFD49207", "PPIFCG": "WPSFD49502", "PPIITM": "WPSID61", "PPICRM": "WPSID62"},
    usual=PAPER_SERIES,
    rates=("FEDFUNDS", *_RATES),
    spreads=_SPREADS,
    base_rate="FEDFUNDS",
    over_base=dict(zip(_RATES, _SPREADS, strict=True)),
    events=(
        Event(("OILPRICEx",), date(1974, 1, 1), date(1974, 1, 1), "the first oil shock"),
        Event(("TOTRESNS", "NONBORRES"), date(2001, 9, 1), date(2001, 10, 1), "liquidity after 11 September"),
        Event(("NONBORRES",), date(2007, 12, 1), date(2009, 2, 1), "banks borrowed more than all their reserves"),
        Event(("TOTRESNS",), date(2008, 9, 1), date(2008, 11, 1), "emergency lending in the financial crisis"),
        Event(("CLAIMSx",), date(2020, 3, 1), date(2020, 3, 1), "the pandemic's first lay-offs"),
        Event(("M1SL",), date(2020, 5, 1), date(2020, 5, 1), "savings deposits joined M1"),
    ),
    studies={
        "paper": {"series": [*PAPER_SERIES], "method": "paper"},
        "robust": {"series": [*PAPER_SERIES]},
        **{f"{SECTOR}{group}": {"groups": [group], **_OF_A_SECTOR} for group in _CATALOGUE},
    },
    watchlist={
        "term spread": "GS10 - TB3MS",
        "credit spread": "BAA - AAA",
        "corporate bonds over Treasuries": "BAA - GS10",
        "commercial paper over bills": "CP3Mx - TB3MS",
        "bills over federal funds": "TB3MS - FEDFUNDS",
        "six-month over three-month bills": "TB6MS - TB3MS",
        "starts against permits": {"formula": "log(HOUST) - log(PERMIT)", "trend": "ct"},
        "claims against new unemployment": "log(CLAIMSx) - log(UEMPLT5)",
    },
    fingerprints=Path(__file__).with_name("fred_md_fingerprints.toml"),
)
