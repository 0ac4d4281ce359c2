"""The marks and words that tables are written with. Words are in lower case; patterns match whole cells."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(word.strip() for word in text.split(","))


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.I)


# Cells

PLAIN_MISSING = _words(r", ., .., na, n/a, #n/a, <na>, nan, nat, null, none, \n")
"""What programs write for a missing value."""

MISSING = PLAIN_MISSING | _words(
    """..., …, …., :, -, --, ---, –, —, −, ?, *, **, x, (x), nd, n.d., n/d, nc, n.a., n.a, (na), (nd), (d), (s), n.v.,
    k.a., nil, missing, no data, not available, holiday, bank holiday, closed,
    #na, #nv, #n/a n/a, #value!, #div/0!, #ref!, #num!, #null!, [x], .a"""
)
"""And what publishers and spreadsheets do."""

MISSING_CODES = (
    *(-99.0, -99.9, -99.99, -99.999, -999.0, -999.9, -999.99, -999.999, -9999.0, -9999.9, -9999.99),
    *(-99999.0, -999999.0, -9999999.0, -99999999.0, -888.0, -8888.0, -1e30, -1e34, -1e99, 1e30),
    *(999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0, 9999999.0, 99999999.0),
)
"""Numbers that stand for a missing value, where they are out of keeping with their series."""

UNIT_SIGN = r"(?:US|[ACR]|NZ|HK)?\$|[€£¥₹₩₽%]|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY"
FLAG = r" [bcdefnprsuz]{1,3}|[pr]| ?\(?[PRE]\)?| ?\([a-zA-Z]\)| \(\d\)| ?\[\w\]| ?[*†]+"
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

# Names of columns

DATE_NAME = _pattern(
    r"(sas|obs|observation|cal|trade|[a-z]|.*[_ .])?dates?([_ ]?time)?|dt|(.*_)?time([_ ]?(period|stamp))?"
    r"|period[eo]?|year|quarter|month|week|day|yyyy-?(mm(-?dd)?|q)|year[_ ]?mon(th)?|ym"
    r"|datum|zeit|fecha|data|week end(ing|ed)|yymm(dd)?|year[_ ]?week"
)
SIDE_DATE_NAME = _pattern(r".*(release|updat|vintage|realtime|publi[cs]|revis|download|retriev|expir|maturity).*")
"""Dates that are about an observation, and do not say when it was made."""
CALENDAR_NAMES = {
    "year": _pattern(r"(f|fiscal[_ ]?|cal(endar)?[_ ]?)?year|yr|yyyy|jahr|ann[ée]e|año|anno|ano"),
    "quarter": _pattern(r"(cal(endar)?[_ ]?)?quarter([_ ]?(no|num|number))?|f?qtr|qrt|q|quartal|trim(estre)?"),
    "month": _pattern(r"(cal(endar)?[_ ]?)?month([_ ]?(no|num|number|name))?|mon|mo|mth|mm|m|monat|mois|mes|mese"),
    "week": _pattern(r"week([_ ]?(no|num|number))?|wk|woche|semaine"),
    "day": _pattern(r"day|dd|d|dom|tag|jour|d[ií]a"),
}
PART_OF_YEAR_NAME = _pattern(r"period[eo]?|per|sub-?period|season|half|semester")
WHOLE_YEAR = _pattern(r"m13|q0?5|s03|annual.*|total|year|average|avg")
"""What stands in a column of months or quarters on the row that sums up their year."""
NO_NAME = _pattern(r"|unnamed: ?\d+(\.\d+|_level_\d)?")
INDEX_NAME = _pattern(rf"{NO_NAME.pattern}|index|\.\.\.\d+")
VALUE_NAME = _pattern(r"(obs(ervation)?[_ ]?|data[_ ]?)?value|val|wert|valeur|valor")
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
    r"|notes?|last update.*|collection|seasonal.*|einheit|dimension"
)
"""Rows of a header that describe the series, and do not name them."""
UNIT = _pattern(r"[(\[].*[)\]]|[%$€£].{0,6}|.*= ?100\)?|(in )?(per ?cent|(thousand|[mb]illion)s?)\b.*")
SUMMARY_LABEL = _pattern(
    r"(.* )?((sub)?totals?|sum|summe|(ins)?gesamt|average|avg\.?|mean|median|min(imum)?|max(imum)?|count"
    r"|std\.?|st\.? ?dev\.?|standard deviation|mittelwert|moyenne)([ ,].*)?"
)
