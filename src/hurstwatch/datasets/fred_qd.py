"""FRED-QD, the quarterly sister of FRED-MD, with the national accounts. Its vintages are monthly too."""

from datetime import date

from hurstwatch.datasets.dataset import Dataset, Event, Site, read_catalogue
from hurstwatch.datasets.fred_md import INDEX_URL, PAPER_SERIES, is_monthly_link
from hurstwatch.tables.frequency import QUARTERLY

_PAPER_SERIES = [name.replace("3M086", "3Q086") for name in PAPER_SERIES]
_OVER_FUNDS = {"CP3M": "COMPAPFF", "TB3MS": "TB3SMFFM", "GS5": "T5YFFM", "AAA": "AAAFFM"}
_OF_BUSINESS_INCOME = ("CNCFx", "TLBSNNCBBDIx", "TNWMVBSNNCBBDIx", "TLBSNNBBDIx", "TNWBSNNBBDIx")


def _is_quarterly_link(path: str) -> bool:
    return not is_monthly_link(path)


FRED_QD = Dataset(
    name="fred-qd",
    title="FRED-QD",
    frequency=QUARTERLY,
    lag=(1, 3),
    site=Site(INDEX_URL, _is_quarterly_link, 20, "FRED-QD, Federal Reserve Bank of St. Louis (McCracken and Ng)"),
    catalogue=read_catalogue(__file__),
    renames={
        "MORTG": "MORTGAGE30US",
        "NNBTASQ027Sx": "TABSNNBx",
        "NNBTILQ027Sx": "TLBSNNBx",
        "NNBTILQ027SBDIx": "TLBSNNBBDIx",
        **{f"{name}x": name for name in ("AMBSLREAL", "M1REAL", "M2REAL", "MZMREAL")},
    },
    usual=tuple(_PAPER_SERIES),
    rates=("FEDFUNDS", *_OVER_FUNDS, "TB6MS", "GS1", "GS10", "BAA", "MORTGAGE30US"),
    spreads=(*_OVER_FUNDS.values(), "BAA10YM", "MORTG10YRx", "TB6M3Mx", "GS1TB3Mx", "GS10TB3Mx", "CPF3MTB3Mx"),
    base_rate="FEDFUNDS",
    over_base=_OVER_FUNDS,
    events=(
        Event(("REVOLSLx",), date(1977, 3, 1), date(1977, 3, 1), "a break in the source, in every vintage"),
        Event(("NONBORRES",), date(2008, 3, 1), date(2009, 3, 1), "banks borrowed more than all their reserves"),
        Event(("TOTRESNS",), date(2008, 9, 1), date(2008, 12, 1), "emergency lending in the financial crisis"),
        Event(("CONSUMERx",), date(2010, 3, 1), date(2010, 6, 1), "securitised loans came onto banks' books"),
        Event(_OF_BUSINESS_INCOME, date(2017, 12, 1), date(2018, 3, 1), "the one-off tax on profits held abroad"),
        Event(("CLAIMSx",), date(2020, 3, 1), date(2020, 6, 1), "the pandemic's first lay-offs"),
        Event(("M1REAL",), date(2020, 6, 1), date(2020, 9, 1), "savings deposits joined M1"),
    ),
    studies={
        "paper": {"series": _PAPER_SERIES, "method": "paper"},
        "robust": {"series": _PAPER_SERIES},
        "great-ratios": {"series": ["GDPC1", "PCECC96", "GPDIC1", "DPIC96"], "scale": "logs"},
        "yields": {"series": ["FEDFUNDS", "TB3MS", "TB6MS", "GS1", "GS5", "GS10"]},
    },
    watchlist={
        "consumption's share of GDP": {"formula": "log(PCECC96) - log(GDPC1)", "trend": "ct"},
        "investment's share of GDP": {"formula": "log(GPDIC1) - log(GDPC1)", "trend": "ct"},
        "consumption against income": {"formula": "log(PCECC96) - log(DPIC96)", "trend": "ct"},
        "term spread": "GS10 - TB3MS",
        "credit spread": "BAA - AAA",
        "commercial paper over bills": "CP3M - TB3MS",
        "mortgage spread": "MORTGAGE30US - GS10",
        "starts against permits": {"formula": "log(HOUST) - log(PERMIT)", "trend": "ct"},
    },
)
