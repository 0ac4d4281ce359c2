"""The series that FRED-MD has carried: their groups (McCracken and Ng, 2016), titles and renames."""

RENAMES = {"PPIFGS": "WPSFD49207", "PPIFCG": "WPSFD49502", "PPIITM": "WPSID61", "PPICRM": "WPSID62"}
"""Old names and today's, changed in vintage 2016-03.

A series that was replaced by a different one gets no entry: AMBSL, TWEXMMTH, VXOCLSx and the CUUR pair.
"""


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


PAPER_SERIES = _names(
    """EXUSUKx TB3MS WPSID62 FEDFUNDS OILPRICEx CPIAPPSL AAA CPIMEDSL GS10 GS5 DNDGRG3M086SBEA WPSFD49502
    BAA IPNCONGD"""
)

SPREADS = _names("COMPAPFFx TB3SMFFM TB6SMFFM T1YFFM T5YFFM T10YFFM AAAFFM BAAFFM")
"""Each is a rate less FEDFUNDS, though in some vintages only up to rounding and late revisions."""

GROUPS: dict[str, tuple[str, ...]] = {
    "output": _names(
        """RPI W875RX1 INDPRO IPFPNSS IPFINAL IPCONGD IPDCONGD IPNCONGD IPBUSEQ IPMAT IPDMAT IPNMAT IPMANSICS
        IPB51222S IPFUELS NAPMPI CUMFNS"""
    ),
    "labor": _names(
        """HWI HWIURATIO CLF16OV CE16OV UNRATE UEMPMEAN UEMPLT5 UEMP5TO14 UEMP15OV UEMP15T26 UEMP27OV CLAIMSx
        PAYEMS USGOOD CES1021000001 USCONS MANEMP DMANEMP NDMANEMP SRVPRD USTPU USWTRADE USTRADE USFIRE USGOVT
        CES0600000007 AWOTMAN AWHMAN NAPMEI CES0600000008 CES2000000008 CES3000000008"""
    ),
    "housing": _names("HOUST HOUSTNE HOUSTMW HOUSTS HOUSTW PERMIT PERMITNE PERMITMW PERMITS PERMITW"),
    "consumption": _names(
        """DPCERA3M086SBEA CMRMTSPLx RETAILx NAPM NAPMNOI NAPMSDI NAPMII ACOGNO AMDMNOx ANDENOx AMDMUOx BUSINVx
        ISRATIOx UMCSENTx"""
    ),
    "money": _names(
        """M1SL M2SL M2REAL BOGMBASE AMBSL TOTRESNS NONBORRES BUSLOANS REALLN NONREVSL CONSPI MZMSL DTCOLNVHFNM
        DTCTHFNM INVEST"""
    ),
    "rates": (
        *_names("FEDFUNDS CP3Mx TB3MS TB6MS GS1 GS5 GS10 AAA BAA"),
        *SPREADS,
        *_names("TWEXAFEGSMTHx TWEXMMTH EXSZUSx EXJPUSx EXUSUKx EXCAUSx"),
    ),
    "prices": _names(
        """WPSFD49207 WPSFD49502 WPSID61 WPSID62 OILPRICEx PPICMM NAPMPRI CPIAUCSL CPIAPPSL CPITRNSL CPIMEDSL
        CUSR0000SAC CUSR0000SAD CUUR0000SAD CUSR0000SAS CPIULFSL CUSR0000SA0L2 CUUR0000SA0L2 CUSR0000SA0L5 PCEPI
        DDURRG3M086SBEA DNDGRG3M086SBEA DSERRG3M086SBEA"""
    ),
    "stocks": ("S&P 500", "S&P: indust", "S&P div yield", "S&P PE ratio", "VIXCLSx", "VXOCLSx"),
}
"""In the order of FRED-MD's group numbers, 1 to 8."""

GROUP_OF = {name: group for group, names in GROUPS.items() for name in names}

TITLES: dict[str, str] = {
    # Output and income
    "RPI": "Real personal income",
    "W875RX1": "Real income before transfers",
    "INDPRO": "Industrial production",
    "IPFPNSS": "Output of final products and supplies",
    "IPFINAL": "Output of final products",
    "IPCONGD": "Output of consumer goods",
    "IPDCONGD": "Output of consumer durables",
    "IPNCONGD": "Output of consumer nondurables",
    "IPBUSEQ": "Output of business equipment",
    "IPMAT": "Output of materials",
    "IPDMAT": "Output of durable materials",
    "IPNMAT": "Output of nondurable materials",
    "IPMANSICS": "Factory output",
    "IPB51222S": "Output of household utilities",
    "IPFUELS": "Output of fuels",
    "NAPMPI": "ISM factory survey: production",
    "CUMFNS": "Factory capacity in use",
    # Labor
    "HWI": "Help-wanted index",
    "HWIURATIO": "Vacancies per unemployed person",
    "CLF16OV": "Size of the labor force",
    "CE16OV": "People in work",
    "UNRATE": "Unemployment rate",
    "UEMPMEAN": "Mean weeks out of work",
    "UEMPLT5": "Unemployed under 5 weeks",
    "UEMP5TO14": "Unemployed 5 to 14 weeks",
    "UEMP15OV": "Unemployed 15 weeks or more",
    "UEMP15T26": "Unemployed 15 to 26 weeks",
    "UEMP27OV": "Unemployed 27 weeks or more",
    "CLAIMSx": "New jobless claims",
    "PAYEMS": "Nonfarm jobs",
    "USGOOD": "Jobs in goods industries",
    "CES1021000001": "Jobs in mining",
    "USCONS": "Jobs in construction",
    "MANEMP": "Factory jobs",
    "DMANEMP": "Factory jobs, durables",
    "NDMANEMP": "Factory jobs, nondurables",
    "SRVPRD": "Jobs in services",
    "USTPU": "Jobs in trade, transport and utilities",
    "USWTRADE": "Jobs in wholesale",
    "USTRADE": "Jobs in retail",
    "USFIRE": "Jobs in finance",
    "USGOVT": "Jobs in government",
    "CES0600000007": "Workweek in goods industries",
    "AWOTMAN": "Factory overtime hours",
    "AWHMAN": "Factory workweek",
    "NAPMEI": "ISM factory survey: employment",
    "CES0600000008": "Hourly pay in goods industries",
    "CES2000000008": "Hourly pay in construction",
    "CES3000000008": "Hourly pay in factories",
    # Housing
    "HOUST": "Housing starts",
    "HOUSTNE": "Housing starts in the Northeast",
    "HOUSTMW": "Housing starts in the Midwest",
    "HOUSTS": "Housing starts in the South",
    "HOUSTW": "Housing starts in the West",
    "PERMIT": "Housing permits",
    "PERMITNE": "Housing permits in the Northeast",
    "PERMITMW": "Housing permits in the Midwest",
    "PERMITS": "Housing permits in the South",
    "PERMITW": "Housing permits in the West",
    # Consumption, orders and inventories
    "DPCERA3M086SBEA": "Real consumer spending",
    "CMRMTSPLx": "Real factory and trade sales",
    "RETAILx": "Retail and restaurant sales",
    "NAPM": "ISM factory survey: overall",
    "NAPMNOI": "ISM factory survey: new orders",
    "NAPMSDI": "ISM factory survey: delivery times",
    "NAPMII": "ISM factory survey: inventories",
    "ACOGNO": "Orders for consumer goods",
    "AMDMNOx": "Orders for durables",
    "ANDENOx": "Orders for civilian capital goods",
    "AMDMUOx": "Backlog of orders for durables",
    "BUSINVx": "Business inventories",
    "ISRATIOx": "Inventories relative to sales",
    "UMCSENTx": "Consumer sentiment",
    # Money and credit
    "M1SL": "Money supply, M1",
    "M2SL": "Money supply, M2",
    "M2REAL": "Real money supply, M2",
    "BOGMBASE": "Monetary base",
    "AMBSL": "Monetary base, St. Louis measure",
    "TOTRESNS": "Bank reserves",
    "NONBORRES": "Bank reserves not borrowed",
    "BUSLOANS": "Bank loans to business",
    "REALLN": "Bank loans on real estate",
    "NONREVSL": "Nonrevolving consumer credit",
    "CONSPI": "Nonrevolving credit relative to income",
    "MZMSL": "Money supply, zero maturity",
    "DTCOLNVHFNM": "Consumer car loans",
    "DTCTHFNM": "Consumer loans and leases",
    "INVEST": "Securities held by banks",
    # Interest and exchange rates
    "FEDFUNDS": "Federal funds rate",
    "CP3Mx": "3-month commercial paper rate",
    "TB3MS": "3-month Treasury bill rate",
    "TB6MS": "6-month Treasury bill rate",
    "GS1": "1-year Treasury yield",
    "GS5": "5-year Treasury yield",
    "GS10": "10-year Treasury yield",
    "AAA": "Aaa corporate bond yield",
    "BAA": "Baa corporate bond yield",
    "COMPAPFFx": "Commercial paper over the funds rate",
    "TB3SMFFM": "3-month bill over the funds rate",
    "TB6SMFFM": "6-month bill over the funds rate",
    "T1YFFM": "1-year Treasury over the funds rate",
    "T5YFFM": "5-year Treasury over the funds rate",
    "T10YFFM": "10-year Treasury over the funds rate",
    "AAAFFM": "Aaa yield over the funds rate",
    "BAAFFM": "Baa yield over the funds rate",
    "TWEXAFEGSMTHx": "Dollar against advanced economies",
    "TWEXMMTH": "Dollar against major currencies",
    "EXSZUSx": "Swiss francs per dollar",
    "EXJPUSx": "Yen per dollar",
    "EXUSUKx": "Dollars per pound",
    "EXCAUSx": "Canadian dollars per US dollar",
    # Prices
    "WPSFD49207": "Producer prices of finished goods",
    "WPSFD49502": "Producer prices of consumer goods",
    "WPSID61": "Producer prices of intermediate goods",
    "WPSID62": "Producer prices of raw materials",
    "OILPRICEx": "Crude oil price",
    "PPICMM": "Producer prices of metals",
    "NAPMPRI": "ISM factory survey: prices",
    "CPIAUCSL": "Consumer price index",
    "CPIAPPSL": "CPI for clothing",
    "CPITRNSL": "CPI for transport",
    "CPIMEDSL": "CPI for medical care",
    "CUSR0000SAC": "CPI for goods",
    "CUSR0000SAD": "CPI for durables",
    "CUUR0000SAD": "CPI for durables, unadjusted",
    "CUSR0000SAS": "CPI for services",
    "CPIULFSL": "CPI without food",
    "CUSR0000SA0L2": "CPI without shelter",
    "CUUR0000SA0L2": "CPI without shelter, unadjusted",
    "CUSR0000SA0L5": "CPI without medical care",
    "PCEPI": "PCE price index",
    "DDURRG3M086SBEA": "PCE prices of durables",
    "DNDGRG3M086SBEA": "PCE prices of nondurables",
    "DSERRG3M086SBEA": "PCE prices of services",
    # Stock market
    "S&P 500": "S&P 500 share prices",
    "S&P: indust": "S&P industrial share prices",
    "S&P div yield": "Dividend yield of the S&P 500",
    "S&P PE ratio": "Price-earnings ratio of the S&P 500",
    "VIXCLSx": "Expected stock volatility, VIX",
    "VXOCLSx": "Expected stock volatility, VXO",
}
"""A short plain title for each series, by its canonical name."""


def _fold(name: str) -> str:
    return "".join(filter(str.isalnum, name)).casefold()


_CANONICAL = {_fold(name): name for name in GROUP_OF} | {_fold(old): new for old, new in RENAMES.items()}


def to_canonical(name: str) -> str:
    """Today's spelling of a FRED-MD series, from any case, an old name, or R's 'S.P.500'. Others stay as given."""
    return _CANONICAL.get(_fold(name), name.strip())
