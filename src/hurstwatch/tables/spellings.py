"""The marks and words that tables are written with. Words are in lower case; patterns match whole cells."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(word.strip() for word in text.split(","))


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.I)


# Cells

PLAIN_MISSING = _words(r", ., .., na, n/a, #n/a, <na>, nan, nat, null, none, \n")
"""What programs write for a missing value."""

_MISSING_WORDS = _words(
    """x, nd, nc, nr, nm, nil, missing, undefined, unavailable, no data, no value, not available, not applicable,
    holiday, bank holiday, closed, market closed, na_real_"""
)
_FILLER = "[-.:…–—−‐‒―_/*?·•# ]"
MISSING = _pattern(
    "|".join(
        [
            *map(re.escape, sorted(PLAIN_MISSING | _MISSING_WORDS)),
            f"{_FILLER}+",
            rf"[(\[](?:{_FILLER}+|[cdlsuwxz]|n/?[ad])[)\]]",  # (D) and [c]: withheld
            r"n[./] ?[acdemrsv]\.?|na\.|k\.a\.|s\.o\.",
            r"#(?:n/a.*|na|nv|n/d|[a-z/0]+[!?])",  # errors of spreadsheets and terminals
            r"\.[a-z]",  # Stata and SAS
            r": ?@?[a-z]{1,3}",  # Eurostat, with a flag
        ]
    )
)
"""And what publishers and spreadsheets do. Python and Arrow read the pattern alike."""

_NINES = [float("9" * whole + "." + "9" * decimals) for whole in range(2, 11) for decimals in range(5)]
MISSING_CODES = (
    *(-code for code in _NINES),
    *(code for code in _NINES if code >= 999),
    *(-888.0, -8888.0, -777.0, -7777.0, -998.0, -997.0, -32768.0, -2147483648.0),
    *(1e20, 1e30, 1e36, 1e37, 9.96921e36, -1e30, -1e34, -1e99, -3.4028235e38),
)
"""Numbers that stand for a missing value, where they are out of keeping with their series."""

UNIT_SIGN = (
    r"(?:[A-Z]{1,2} ?)?\$|[€£¥￥₹₩₽₺₪₫฿₦₱¢%％‰]|kr\.?|zł|Kč|Rs\.?|pct"
    r"|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|HKD|SGD|INR|KRW|SEK|NOK|DKK|PLN|CZK|HUF|TRY|RUB|BRL|MXN|ZAR"
)
FLAG = r" [bcdefnprsuz]{1,3}|[pre]| ?\(?[PRE]\)?| ?\([a-zA-Z]\)| \(\d\)| ?\[\w\]| ?[*†¹²³]+"
"""Follows a value: provisional, revised, estimated, a break, a footnote."""

# Dates

MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "jan january januar jän jänner janv janvier ene enero gen gennaio janeiro januari",
            "feb february februar fév févr février febrero febbraio fev fevereiro februari",
            "mar march mär märz mrz mars marzo março mrt maart",
            "apr april avr avril abr abril aprile",
            "may mai mayo mag maggio maio mei",
            "jun june juni juin junio giu giugno junho",
            "jul july juli juil juillet julio lug luglio julho",
            "aug august août aout ago agosto augustus",
            "sep sept september septembre septiembre set settembre setembro",
            "oct october okt oktober octobre octubre ott ottobre out outubro",
            "nov november novembre noviembre novembro",
            "dec december dez dezember déc décembre dic diciembre dicembre dezembro",
        ),
        1,
    )
    for name in names.split()
}
QUARTERS = {
    name: number
    for number, names in enumerate(
        ("i first jan-mar", "ii second apr-jun", "iii third jul-sep", "iv fourth oct-dec"), 1
    )
    for name in names.split()
}
ERAS = {"s": 1925, "昭和": 1925, "h": 1988, "平成": 1988, "r": 2018, "令和": 2018}
"""The year before the first of each Japanese era."""

# Names of columns

DATE_NAME = _pattern(
    r"(sas|obs|observation|cal|trade|[a-z]|.*[_ .])?dates?([_ ]?time)?|dt|(.*_)?time([_ ]?(period|stamp))?"
    r"|period[eo]?|year|quarter|month|week|day|yyyy-?(mm(-?dd)?|q)|year[_ ]?mon(th)?|ym"
    r"|datum|zeit|fecha|data|week end(ing|ed)|yymm(dd)?|year[_ ]?week"
)
VAGUE_DATE_NAME = _pattern(r"data|(.*_)?time")
"""After a column of dates, these name a series."""
SIDE_DATE_NAME = _pattern(r".*(release|updat|vintage|realtime|publi[cs]|revis|download|retriev|expir|maturity).*")
"""Dates that are about an observation, and do not say when it was made."""
CALENDAR_NAMES = {
    "year": _pattern(r"(f|fiscal[_ ]?|cal(endar)?[_ ]?)?year|yr|yyyy|jahr|ann[ée]e|año|anno|ano"),
    "quarter": _pattern(r"(cal(endar)?[_ ]?)?quarter([_ ]?(no|num|number))?|f?qtr|qrt|q|quartal|trim(estre)?"),
    "month": _pattern(r"(cal(endar)?[_ ]?)?month([_ ]?(no|num|number|name))?|mon|mo|mth|mm|m|monat|mois|mes|mese"),
    "week": _pattern(r"week([_ ]?(no|num|number))?|wk|woche|semaine"),
    "day": _pattern(r"day|dd|d|dom|tag|jour|d[ií]a"),
    "hour": _pattern(r"hour([_ ]?(ending|beginning|of[_ ]day))?|hr|hh|he|stunde|heure|hora|<?time>?|uhrzeit"),
    "minute": _pattern(r"minute|min"),
}
PART_OF_YEAR_NAME = _pattern(r"period[eo]?|per|sub-?period|season|half|semester")
WHOLE_YEAR = _pattern(r"m13|q0?5|s03|annual.*|total|year|average|avg")
"""What stands in a column of months or quarters on the row that sums up their year."""
NO_NAME = _pattern(r"|unnamed: ?\d+(\.\d+|_level_\d)?")
INDEX_NAME = _pattern(rf"{NO_NAME.pattern}|index|\.\.\.\d+")
CLOCK_NAME = _pattern(
    r"(.*[_ ])?(year|yr|quarter|qtr|month|week|day|id|row|obs|no|nr|t|time|trend)([_ ]?(no|num|number))?\.?"
)
"""Columns that are no series if they also move like a counter."""
VALUE_NAME = _pattern(r"(obs(ervation)?[_ ]?|data[_ ]?)?value(:.*)?|val|wert|valeur|valor")
KEY_NAME = _pattern(
    r"(series|indicator|variable|country|item)([_ ]?(id|key|code|name))?|key|id|code|name|ticker|symbol|vector"
    r"|geo|location|ref_area|permno|gvkey|maturity|tenor"
)
"""Columns of a long table that say which series a row belongs to."""
REMARK_NAME = _pattern(r".*(flag|status|footnote|comment|remark|obs_conf|obs_com|last.update).*|notes?")
"""Columns of a long table that describe one observation, and so never name a series."""

# Labels of rows

CODES_LABEL = _pattern(r"transform(ation)?s?( codes?)?|t[-_ ]?codes?")
ABOUT_LABEL = _pattern(
    r"(period.)?units?( multiplier| of measure)?|multiplier|currency|factors|frequency|source|scale|decimals"
    r"|(release|publication) date|next release|(series|data) (type|start|end)|type|description"
    r"|notes?|last update.*|collection|seasonal.*|einheit|dimension"
)
"""Rows of a header that describe the series, and do not name them."""
UNIT = _pattern(r"[(\[].*[)\]]|[%$€£].{0,6}|.*= ?100\)?|(in )?(per ?cent|(thousand|[mb]illion)s?)\b.*")
SUMMARY_LABEL = _pattern(
    r"(.* )?((sub)?totals?|sum|summe|(ins)?gesamt|average|avg\.?|mean|median|min(imum)?|max(imum)?|count"
    r"|std\.?|st\.? ?dev\.?|standard deviation|mittelwert|durchschnitt|moyenne|totale|totaal|promedio)([ ,].*)?"
)
