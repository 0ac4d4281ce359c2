"""When families and breaks are told. The views' own SQL runs on made-up histories, a character a vintage."""

import re
from datetime import date

import duckdb
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hurstwatch.base.months import add_months, count_months
from hurstwatch.storage.schema import SQL

FIRST = date(2020, 1, 1)
STATES = {"h": "holding", "s": "stretched", "b": "broken", "B": "broken", "n": "holding"}
DATED = {"b": date(2019, 11, 1), "B": date(2021, 6, 1), "n": date(2019, 11, 1)}

TABLES = """
    CREATE TABLE seen (vintage DATE, source VARCHAR, terms VARCHAR[], state VARCHAR, since DATE, family VARCHAR[]);
    CREATE TABLE suspects (vintage DATE, series VARCHAR, last_month DATE);
    CREATE TABLE dataset AS SELECT 1 AS months_per_row;
    CREATE TABLE maps (vintage DATE, reason VARCHAR);
    CREATE VIEW current_watch AS
    SELECT * EXCLUDE (family), source || vintage AS result_id, array_to_string(terms, ' ~ ') AS relation,
        array_to_string(terms, ' - ') AS formula, if(source = 'study', 'x', NULL) AS study, NULL AS reason FROM seen;
    CREATE VIEW pairs AS
    SELECT vintage, result_id, relation, terms[1] AS series_1, terms[2] AS series_2, family
    FROM current_watch JOIN seen USING (vintage, source, terms) WHERE source = 'map';"""


def link(pair, others):
    family = set(pair)
    for other in others * len(others):
        family |= set(other) if family & set(other) else set()
    return sorted(family)


def tell(view, histories, source="map", suspects=()):
    """Each alert's vintage, counted from 0, and its text. A dot is an absence.

    A history's key is two series, and then "!" if a study found them.
    """
    views = "".join(path.read_text("utf-8") for path in SQL.glob("views_*.sql"))
    with duckdb.connect() as connection:
        connection.execute(TABLES + re.search(rf"CREATE OR REPLACE VIEW {view} AS.*?;\n", views, re.S)[0])
        vintages, rows = [], []
        for place, marks in enumerate(zip(*histories.values(), strict=True)):
            vintages.append(add_months(FIRST, place))
            present = {pair: mark for pair, mark in zip(histories, marks, strict=True) if mark != "."}
            rows += [
                (
                    vintages[-1],
                    "study" if "!" in pair else source,
                    list(pair[:2]),
                    STATES[mark],
                    DATED.get(mark),
                    link(pair[:2], [other[:2] for other in present]),
                )
                for pair, mark in present.items()
            ]
        connection.execute("INSERT INTO maps SELECT unnest(?), NULL", [vintages])
        for table, own in (("seen", rows), ("suspects", suspects)):
            if own:
                connection.execute(
                    f"INSERT INTO {table} SELECT {'unnest(?),' * len(own[0])}", list(zip(*own, strict=True))
                )
        alerts = connection.execute(f"SELECT vintage, detail FROM {view} ORDER BY ALL").fetchall()
    return [(count_months(FIRST, vintage), detail) for vintage, detail in alerts]


def list_turns(histories):
    return [
        (place, "has come" in detail, detail.rpartition(": ")[2]) for place, detail in tell("map_alerts", histories)
    ]


@settings(max_examples=15)
@given(st.lists(st.sampled_from(["h", ".", "hhh", "..."]), min_size=1, max_size=10).map("".join))
def test_a_pair_is_told_when_three_vintages_in_a_row_differ_from_the_last_three_that_agreed(history):
    expected, settled = [], None
    for place in range(2, len(history)):
        if len(set(history[place - 2 : place + 1])) == 1:
            if settled not in (None, history[place]):
                expected.append((place, history[place] == "h", "A, B."))
            settled = history[place]
    assert list_turns({"AB": history}) == expected


def test_a_family_comes_and_goes_once_however_its_pairs_do():
    histories = {
        "AB": "...hhhhhhh.......",
        "BC": "...hhhh.hhhh.....",
        "CD": ".....hhh.........",
        "XY": "hhhhhhhhhhhhhhhhh",
        "YZ": "......hhhh.......",
    }
    assert list_turns(histories) == [(5, True, "A, B, C, D."), (14, False, "B, C.")]


def test_families_that_join_and_split_are_no_news():
    assert list_turns({"AB": "hhhhhhhhhhhh", "CD": "hhhhhhhhhhhh", "BC": "...hhhh....."}) == []


def test_a_family_breaks_and_mends_once():
    histories = {"AB": "hbbbhhhhhhhhh", "AC": "hbbbbbhhhhhhh", "BC": "hhhbbhhhhhhhh", "XY": "hhhbbbbbbbbbb"}
    assert tell("watch_alerts", histories) == [
        (1, "Broken: 2 pairs of one family in the map (A ~ B, A ~ C), since 2019-11."),
        (3, "Broken: X ~ Y of the map, since 2019-11."),
        (11, "No longer broken: A ~ C of the map."),
    ]


def test_a_study_and_the_map_do_not_tell_of_the_same_break():
    histories = {"AB!": "hbbbb", "AB": "hbbbb", "BC": "hhbbb", "BC!": "hhhbb"}
    assert tell("watch_alerts", histories) == [(1, "Broken: A ~ B of study x, since 2019-11.")]


def test_an_old_break_in_a_family_hides_no_new_one():
    assert tell("watch_alerts", {"AB": "bbbbb", "BC": "hhhBB"}) == [(3, "Broken: B ~ C of the map, since 2021-06.")]


@pytest.mark.parametrize(
    ("history", "source", "places"),
    [
        ("hbhbhhbhhh", "watchlist", [1, 9]),
        ("hbssssh", "watchlist", [1, 6]),
        ("hbhhhhbhhhhhh", "map", [1, 12]),
        ("hb........bb", "map", [1]),
        ("hbhhhhhhbhhhhhh", "map", [1, 7]),
        ("bsBbB", "watchlist", [2]),
        ("bbB", "watchlist", []),
    ],
    ids=[
        "revisions",
        "still stretched",
        "a pair needs six",
        "off the map and back",
        "the same break again",
        "a later break",
        "only dated anew",
    ],
)
def test_a_break_does_not_flicker(history, source, places):
    assert [place for place, _ in tell("watch_alerts", {"AB": history}, source)] == places


def test_a_gap_that_holds_since_its_break_is_at_a_new_level():
    assert tell("watch_alerts", {"AB": "bnnn"}, "watchlist") == [
        (3, "No longer broken: A ~ B (A - B), at a new level.")
    ]


def test_a_break_names_only_the_suspects_that_could_be_behind_it():
    vintage, since = add_months(FIRST, 1), DATED["b"]
    suspects = [(vintage, "A", since), (vintage, "B", add_months(since, -1)), (vintage, "C", since)]
    [(_, detail)] = tell("watch_alerts", {"AB": "hb"}, suspects=suspects)
    assert detail.endswith("Suspect values may be behind it, in A.")
