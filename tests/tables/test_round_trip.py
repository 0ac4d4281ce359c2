"""A random table, written in a random mix of spellings and layouts, comes back the same or is refused by name."""

import io
from contextlib import suppress
from random import Random

import numpy as np
import pandas as pd
import pytest

from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.options import Options
from hurstwatch.tables.reader import read_frame

DAY_STYLES = [
    *("{t:%Y-%m-%d}", "{t:%m/%d/%Y}", "{t:%d/%m/%Y}", "{t.month}/{t.day}/{t:%y}", "{t:%d.%m.%Y}", "{t:%d-%m-%y}"),
    *("{t:%Y%m%d}", "{t:%d-%b-%y}", "{t:%B} {t.day}, {t:%Y}", "{t:%d%b%Y}", "{t:%Y/%m/%d} 00:00", "{t:%a %d %b %Y}"),
]
MONTH_STYLES = ["{t:%Y-%m}", "{t:%YM%m}", "{t:%Y%m}", "{t:%b-%y}", "{t:%m/%Y}", "{t:%Y.%m}", "{t:%Y:%m}", "{t:%Y%b}"]
QUARTER_STYLES = ["{t:%Y}Q{q}", "{t:%Y}-q{q}", "Q{q}/{t:%Y}", "{t:%Y}:0{q}", "{t:%Y}.{q}", "{q}Q{t:%y}"]
CALENDARS = {
    "B": ("daily", DAY_STYLES),
    "D": ("daily", DAY_STYLES),
    "W-MON": ("weekly", [*DAY_STYLES, "{t:%G-W%V}", "{t:%Gw%V}"]),
    "ME": ("monthly", DAY_STYLES),
    "MS": ("monthly", DAY_STYLES + MONTH_STYLES),
    "QS": ("quarterly", DAY_STYLES + QUARTER_STYLES),
    "YS": ("annual", [*DAY_STYLES, "{t:%Y}", "FY{t:%Y}"]),
}
NAMES = [["gold", "oil", "tin", "zinc"], ["3 Mo", "2 Yr", "10 Yr", "Crude, Brent"], ["1", "2", "5", "10"], list("mqxy")]
MISSING = ["", "NA", ".", "..", "ND", ":", "-", "…", "#N/A", "n.a.", "-99.99", "-999"]


def write_table(random):
    """The bytes, and the names, frequency, dates and values that they hold."""
    flag = lambda chance=0.3: random.random() < chance  # noqa: E731
    step = random.choice(list(CALENDARS))
    frequency, styles = CALENDARS[step]
    n, p = random.randint(20, 60), random.randint(1, 4)
    dates = pd.date_range(f"{random.randint(1950, 1975)}-{random.randint(1, 12)}-01", periods=n, freq=step)
    walks = np.random.default_rng(random.getrandbits(32)).standard_normal((n, p)).cumsum(axis=0)
    values = (random.choice([1, 30]) * (walks + random.choice([0, 60]))).round(2)
    if p > 1:
        values[: random.randint(0, 5), -1] = values[random.randrange(6, n), 0] = np.nan
    closed = random.sample(range(n), 2) if frequency == "daily" and flag() else []
    values[closed] = np.nan

    delimiter, missing = random.choice(",;\t|"), random.choice(MISSING)
    if missing.startswith("-9") and np.nanmin(values) < 0:
        missing = ""  # a series that goes as low could truly take the value
    swap = str.maketrans(",.", ".," if delimiter != "," and flag() else ",.")
    forms = [random.choice(["{:.2f}", "{:.2f}", "{:,.2f}", "${:,.2f}", "{:.2f}%", "{:.2f} p"]) for _ in range(p)]
    style, names = random.choice(styles), random.choice(NAMES)[:p]
    stamps = [style.format(t=t, q=t.quarter) for t in dates]
    blank = missing.translate(swap) if missing.startswith("-9") else missing
    cells = [
        [blank if np.isnan(x) else f.format(x).translate(swap) for f, x in zip(forms, row, strict=True)]
        for row in values
    ]
    body = [[stamp, *row] for stamp, row in zip(stamps, cells, strict=True)][:: -1 if flag() else 1]

    layout = random.choice(["wide"] * 4 + ["long", "sideways"] * (not names[0].isdecimal()))
    if layout == "long":
        rows = [
            ["series", "date", "value"],
            *([name, row[0], row[c]] for c, name in enumerate(names, 1) for row in body),
        ]
    elif layout == "sideways":
        rows = [list(column) for column in zip(["name", *names], *body, strict=True)]
    else:
        units = [[random.choice(["", "Unit:"]), *["(%)"] * p]] * flag() + [["Transform:", *"5261"[:p]]] * flag()
        rows = [[random.choice(["date", "Time Period", "Datum", ""]), *names], *units, *body]
        rows += [["Total", *["12345"] * p]] * flag()
        if flag(0.2):
            rows = [[str(index) if index else "", *row] for index, row in enumerate(rows)]
        rows += [[], ["Annual"], rows[0], *([str(1900 + k), *["7"] * (len(rows[0]) - 1)] for k in range(3))] * flag(0.2)
    rows = (
        [["Simulated prices, 2024 edition"], []] * flag() + rows + [[], ["1) Provisional."], ["Source: none"]] * flag()
    )
    if flag():
        rows = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
    quote_all = flag()
    lines = [delimiter.join(f'"{cell}"' if quote_all or delimiter in cell else cell for cell in row) for row in rows]
    text = random.choice(["\n", "\r\n"]).join(["```csv", *lines, "```"] if flag(0.1) else lines)
    kept = ~np.isnan(values).all(axis=1)
    content = text.encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return content, (names, frequency, dates[kept].date.tolist()), values[kept]


def try_round_trip(seed):
    """The refusal, if there is one."""
    content, labels, values = write_table(Random(seed))
    try:
        frame = read_frame(content, Options())
    except FormatError as error:
        return str(error)
    assert frame.days is not None, seed
    assert (frame.names, frame.frequency.name, frame.days.tolist(), frame.faults) == (*labels, {}), seed
    np.testing.assert_array_equal(frame.values, values, err_msg=str(seed))
    return None


def test_a_table_comes_back_the_same_or_is_refused_by_name():
    refusals = list(filter(None, map(try_round_trip, range(200))))
    assert len(refusals) < 6
    assert all("--date-format" in refusal for refusal in refusals)


def damage(content, random):
    content = bytearray(content)
    for _ in range(random.randint(1, 4)):
        start = random.randrange(len(content) + 1)
        junk = random.choice([random.randbytes(random.randint(0, 4)), *(bytes([byte]) for byte in b'",;\n\t 019-.Q')])
        content[start : start + random.choice([0, 1, 1, len(junk), len(junk), 30, 500])] = junk
    return bytes(content)


def save_binary(kind):
    frame = pd.DataFrame({"date": pd.date_range("2000", periods=20, freq="MS"), "a": np.arange(20) ** 1.5, "b": "x"})
    {"xlsx": frame.to_excel, "parquet": frame.to_parquet, "stata": frame.to_stata}[kind](buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(("kind", "runs"), [("text", 100), ("xlsx", 10), ("parquet", 20), ("stata", 20)])
def test_damaged_bytes_are_read_or_refused_and_never_crash(kind, runs):
    random = Random(kind)
    for _ in range(runs):
        content = damage(write_table(random)[0] if kind == "text" else save_binary(kind), random)
        with suppress(FormatError):
            frame = read_frame(content, Options())
            assert frame.values.shape == (len(frame.sheet.lines), len(frame.names))
