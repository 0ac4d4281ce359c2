"""How much damage `find_suspects` catches in real vintages, and how often it speaks of undamaged ones.

    python benchmarks/suspects.py FOLDER [--trials 150] [--seed 1] [--misses]

Each trial draws a vintage, a series and a month, and does one kind of damage. It is caught if a new suspect names
that series and month (for whole columns, every damaged series). Three more figures come from the same damage:
with no vintage before; repeated unchanged in the next vintage; and mended in the next, where none should be found.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from hurstwatch.datasets.table import parse_vintage
from hurstwatch.validation.suspects import find_suspects

# A damage draws its sizes and returns a function, so that the next vintage can get the very same.


def spike(rng, levels, row):
    """10 to 30 standard deviations of the series' monthly changes, up or down."""
    size = rng.choice([-1, 1]) * rng.uniform(10, 30) * np.nanstd(np.diff(levels))
    return lambda value: value + size


def factor(rng, levels, row):
    """Times or over 2 to 5."""
    size = rng.uniform(2, 5) ** rng.choice([-1, 1])
    return lambda value: value * size


def decimal(rng, levels, row):
    """Times or over 10 or 100."""
    size = 10.0 ** rng.choice([-2, -1, 1, 2])
    return lambda value: value * size


def zero(rng, levels, row):
    return lambda value: 0 * value


def code(rng, levels, row):
    filler = rng.choice([-99, -999, -9999, 999, 9999, 99999])
    return lambda value: 0 * value + filler


def units(rng, levels, row):
    """Times or over 12, 100 or 1,000, from a month on."""
    size = rng.choice([12.0, 100.0, 1000.0]) ** rng.choice([-1, 1])
    return lambda value: value * size


def draw_series(rng, table, count=1):
    return list(rng.choice(np.array(table.names)[np.isfinite(table.values).sum(axis=0) >= 60], count, replace=False))


def draw_row(rng, levels, where):
    rows = np.flatnonzero(np.isfinite(levels))
    return rows[-1] if where == "newest" else rng.choice(rows[:-1] if where == "history" else rows[12:-12])


def damage_values(change, where):
    def draw(rng, table):
        (name,) = draw_series(rng, table)
        levels = table.values[:, table.names.index(name)]
        row = draw_row(rng, levels, where)
        alter, rows = change(rng, levels, row), slice(row, None if where == "part-way" else row + 1)

        def apply(columns):
            columns[name][rows] = alter(columns[name][rows])

        return apply, [name], row

    return draw


def rotate(count, adjacent, where="whole"):
    def draw(rng, table):
        start = rng.integers(len(table.names) - count + 1)
        names = list(table.names[start : start + count]) if adjacent else draw_series(rng, table, count)
        row = 0 if where == "whole" else rng.integers(len(table.months) // 2, len(table.months) - 12)

        def apply(columns):
            parts = [columns[name][row:].copy() for name in names]
            for name, part in zip(names, parts[1:] + parts[:1], strict=True):
                columns[name][row:] = part

        return apply, names, None

    return draw


def shift(where):
    def draw(rng, table):
        (name,) = draw_series(rng, table)
        row = 0 if where == "whole" else draw_row(rng, table.values[:, table.names.index(name)], where)
        is_late = rng.random() < 0.5

        def apply(columns):
            part = columns[name][row:]
            part[:] = np.r_[np.nan, part[:-1]] if is_late else np.r_[part[1:], np.nan]

        return apply, [name], None

    return draw


DAMAGE = {
    **{
        f"{change.__name__}, {where}": damage_values(change, where)
        for change in (spike, factor, decimal, zero, code)
        for where in ("history", "newest")
    },
    "units, part-way": damage_values(units, "part-way"),
    "swap, any two": rotate(2, adjacent=False),
    "swap, neighbours": rotate(2, adjacent=True),
    "swap, part-way": rotate(2, adjacent=True, where="part-way"),
    "rotation of 12": rotate(12, adjacent=True),
    "shift, whole": shift("whole"),
    "shift, part-way": shift("part-way"),
}


def damage_table(table, apply):
    values = table.values.copy()
    apply(dict(zip(table.names, values.T, strict=True)))
    return replace(table, values=values)


def run_trial(rng, draw, tables, clean):
    """Whether the damage is caught: with the vintage before, alone, and repeated; and whether its mend is suspected."""
    while True:
        index = rng.integers(1, len(tables) - 1)
        before, table, after = tables[index - 1 : index + 2]
        apply, names, row = draw(rng, table)
        damaged = damage_table(table, apply)
        if set(names) <= set(after.names) and not np.array_equal(damaged.values, table.values, equal_nan=True):
            break

    def name_suspects(suspects, usual):
        new = [suspect for suspect in suspects if suspect not in usual]
        near = [s for s in new if row is None or s.month <= table.months[row] <= s.last_month]
        return {suspect.series for suspect in near} & set(names)

    outcome = [
        name_suspects(find_suspects(damaged, before), clean[index]) == set(names),
        name_suspects(find_suspects(damaged, None), clean[index]) == set(names),
        name_suspects(find_suspects(damage_table(after, apply), damaged), clean[index + 1]) == set(names),
        any(
            s.series in names and s.kind != "shock" and s not in clean[index + 1] for s in find_suspects(after, damaged)
        ),
    ]
    return outcome, f"{table.months[-1]:%Y-%m} {names[:2]} {'' if row is None else table.months[row]}"


def study(tables, trials, seed, show_misses):
    start = time.process_time()
    clean = [find_suspects(table, before) for before, table in zip([None, *tables], tables, strict=False)]
    print(f"{sum(map(bool, clean))} of {len(tables)} vintages have a suspect.", end=" ")
    print(f"{(time.process_time() - start) / len(tables) * 1000:.0f} CPU ms a vintage.\n")
    print("| damage | caught | with no vintage before | when repeated | mend suspected |\n|---|--:|--:|--:|--:|")
    shares = []
    for number, (name, draw) in enumerate(DAMAGE.items()):
        rng = np.random.default_rng([seed, number])
        results = [run_trial(rng, draw, tables, clean) for _ in range(trials)]
        shares.append(np.mean([outcome for outcome, _ in results], axis=0))
        print(f"| {name} |", *(f"{share:.1%} |" for share in shares[-1]), flush=True)
        for outcome, label in results if show_misses else []:
            if not outcome[0] or outcome[3]:
                print("    ", "mend suspected:" if outcome[3] else "missed:", label)
    print("| all |", *(f"{share:.1%} |" for share in np.mean(shares, axis=0)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="real vintages, named YYYY-MM.csv")
    parser.add_argument("--trials", type=int, default=150, help="for each kind of damage")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--misses", action="store_true", help="list each miss")
    arguments = parser.parse_args()
    files = sorted(arguments.folder.rglob("*.csv"), key=lambda path: path.name)
    study([parse_vintage(path.read_bytes()) for path in files], arguments.trials, arguments.seed, arguments.misses)
