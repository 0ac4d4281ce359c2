"""The series that FRED-MD has carried: their groups (McCracken and Ng, 2016) and their renames."""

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


def _fold(name: str) -> str:
    return "".join(filter(str.isalnum, name)).casefold()


_CANONICAL = {_fold(name): name for name in GROUP_OF} | {_fold(old): new for old, new in RENAMES.items()}


def to_canonical(name: str) -> str:
    """Today's spelling of a FRED-MD series, from any case, an old name, or R's 'S.P.500'. Others stay as given."""
    return _CANONICAL.get(_fold(name), name.strip())
