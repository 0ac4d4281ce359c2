"""A relation as text: writing one, and reading one. A formula is parsed, never evaluated."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real
from typing import NamedTuple, NoReturn

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.base.errors import EstimationError

_NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?", re.ASCII)
_QUOTED = re.compile(r"""`([^`]*)`|"([^"]*)"|'([^']*)'""")
_LOG = re.compile(r"(?:log|ln)\s*\(", re.IGNORECASE)
_SIGNS = {"−": "-", "–": "-", "×": "*", "·": "*"} | {sign: sign for sign in "+-*/()="}
_LONGEST = 10_000
_DEEPEST = 20
_EXAMPLE = "Write a sum of series with numbers as weights, such as 'GS10 - TB3MS' or 'log(c) - 0.9 * log(y)'."


class Term(NamedTuple):
    """A series as it enters a relation."""

    series: str
    in_logs: bool = False

    @property
    def label(self) -> str:
        return f"log({self.series})" if self.in_logs else self.series


Stating = str | Mapping[str, float]
"""A formula, or weights by name."""

_Sum = dict[Term | None, float]
"""Each term's weight. None is the constant."""


def show_number(number: float, digits: int = 3) -> str:
    return f"{number:.{digits}g}".replace("-", "−")


def write_formula(names: Iterable[str], weights: Iterable[float], digits: int = 3) -> str:
    """Such as "a − 0.5 × b", which `read_relation` reads back."""
    text = ""
    for name, weight in zip(names, weights, strict=True):
        factor = "" if abs(weight) == 1 else f"{show_number(abs(weight), digits)} × "
        text += f" {'−' if weight < 0 else '+'} {factor}{name}"
    return text.removeprefix(" + ").strip()


def _find_name(name: str, names: Sequence[str]) -> str:
    """The series of this name. Its case counts only where two series differ by nothing else."""
    matches = [name] if name in names else [known for known in names if known.lower() == name.lower()]
    if len(matches) == 1:
        return matches[0]
    close = matches or get_close_matches(name, names, 3) or get_close_matches(name.upper(), names, 3)
    listed = f"The series are {', '.join(names[:10])}{', …' * (len(names) > 10)}."
    raise EstimationError(
        f"The relation names {name!r}, and there is no such series. "
        + (f"Did you mean {' or '.join(close)}?" if close else listed)
    )


def _match_name(text: str, names: Sequence[str]) -> str:
    """The longest start of the text that is a whole name. So a name may hold spaces, hyphens and brackets."""
    starts = [text[: len(name)] for name in names if text[: len(name)].lower() == name.lower()]
    whole = [start for start in starts if not re.fullmatch(r"\w\w", text[len(start) - 1 : len(start) + 1])]
    return max(whole, key=len, default="")


def _split(text: str, names: Sequence[str]) -> list[Term | float | str]:
    """Series, numbers and signs."""
    tokens: list[Term | float | str] = []
    while text := text.lstrip():
        name, number, log = _match_name(text, names), _NUMBER.match(text), _LOG.match(text)
        is_weight = number and text[number.end() :].lstrip().startswith(("*", "×", "·"))
        if number and number.end() + bool(is_weight) > len(name):
            tokens.append(float(number[0].replace("−", "-")))
            used = number.end()
        elif log and log.end() > len(name):
            tokens.append("log(")
            used = log.end()
        elif name:
            tokens.append(Term(_find_name(name, names)))
            used = len(name)
        elif quoted := _QUOTED.match(text):
            tokens.append(Term(_find_name(quoted[0][1:-1], names)))
            used = quoted.end()
        elif text[0] in _SIGNS:
            tokens.append(_SIGNS[text[0]])
            used = 1
        else:
            _refuse_word(text, names)
        text = text[used:]
    return tokens


def _refuse_word(text: str, names: Sequence[str]) -> NoReturn:
    if call := re.match(r"([\w.]+)\s*\(", text):
        raise EstimationError(f"A relation knows log(), but not {call[1]}(). Make that a column of its own.")
    if text[0].isalpha() or text[0] == "_":
        _find_name(re.split(f"[{re.escape(''.join(_SIGNS))}]", text)[0].strip(), names)
    raise EstimationError(f"The relation cannot be read from {text[:20]!r} on. {_EXAMPLE}")


def _add(left: _Sum, right: _Sum, factor: float) -> _Sum:
    return {term: left.get(term, 0) + factor * right.get(term, 0) for term in left | right}


@dataclass
class _Parser:
    """Recursive descent over the tokens, which it uses up."""

    tokens: list[Term | float | str]

    def take(self, *signs: str) -> str | None:
        return str(self.tokens.pop(0)) if self.tokens and self.tokens[0] in signs else None

    def read_equation(self) -> _Sum:
        total = self.read_sum(0)
        if self.take("="):
            total = _add(total, self.read_sum(0), -1)
        if self.tokens:
            self.refuse("+ or -")
        return total

    def read_sum(self, depth: int) -> _Sum:
        if depth > _DEEPEST:
            raise EstimationError(f"The relation has brackets more than {_DEEPEST} deep. {_EXAMPLE}")
        total = self.read_product(depth)
        while sign := self.take("+", "-"):
            total = _add(total, self.read_product(depth), -1 if sign == "-" else 1)
        return total

    def read_product(self, depth: int) -> _Sum:
        """A number may stand before a series with no sign between, as in "0.9 y"."""
        product = self.read_factor(depth)
        while True:
            is_number = set(product) == {None}
            follows = self.tokens and (isinstance(self.tokens[0], Term) or self.tokens[0] in ("(", "log("))
            if not (sign := self.take("*", "/")) and not (is_number and follows):
                return product
            factor = self.read_factor(depth)
            if set(factor) == {None}:
                if sign == "/" and not factor[None]:
                    raise EstimationError("The relation divides by zero.")
                product = _add({}, product, 1 / factor[None] if sign == "/" else factor[None])
            elif is_number and sign != "/":
                product = _add({}, factor, product[None])
            else:
                raise EstimationError(
                    "A relation is linear: it cannot multiply or divide by a series. For a ratio, write log(a / b)."
                )

    def read_factor(self, depth: int) -> _Sum:
        direction = -1 if self.take("+", "-") == "-" else 1
        if bracket := self.take("(", "log("):
            inner = self.read_sum(depth + 1) if bracket == "(" else self.read_logarithm()
            if not self.take(")"):
                self.refuse("a closing bracket" if bracket == "(" else "*, / or the end of log()")
            return _add({}, inner, direction)
        if not self.tokens or isinstance(token := self.tokens[0], str):
            self.refuse("a series or a number")
        del self.tokens[0]
        return {token: direction} if isinstance(token, Term) else {None: direction * token}

    def read_logarithm(self) -> _Sum:
        """Of a series, or of a product or ratio of series."""
        total: _Sum = {}
        sign: str | None = "*"
        while sign:
            if not self.tokens or not isinstance(token := self.tokens[0], Term):
                self.refuse("a series inside log()")
            del self.tokens[0]
            total = _add(total, {Term(token.series, True): 1}, -1 if sign == "/" else 1)
            sign = self.take("*", "/")
        return total

    def refuse(self, wanted: str) -> NoReturn:
        found = "its end" if not self.tokens else repr(getattr(self.tokens[0], "series", self.tokens[0]))
        raise EstimationError(f"The relation needs {wanted} at {found}. {_EXAMPLE}")


def _parse(text: str, names: Sequence[str]) -> _Sum:
    if len(text) > _LONGEST:
        raise EstimationError(f"The relation is longer than {_LONGEST:,} characters. Give its weights as a dict.")
    return _Parser(_split(text, names)).read_equation()


def read_relation(relation: Stating, names: Sequence[str]) -> dict[Term, float]:
    """The weight of each term, from a formula or from weights by name. A constant is dropped: every gap has a level."""
    total: _Sum = {}
    if isinstance(relation, str):
        total = _parse(relation, names)
    elif hasattr(relation, "items"):
        for key, weight in relation.items():
            if not isinstance(weight, Real):
                raise EstimationError(f"The weight of {key} must be a number, and is {weight!r}.")
            name = str(key)
            total = _add(total, _parse(name, names) if _LOG.match(name) else {Term(_find_name(name, names)): 1}, weight)
    else:
        raise EstimationError("A relation is a formula such as 'a - b', or weights by name such as {'a': 1, 'b': -1}.")
    weights = {term: float(weight) for term, weight in total.items() if term}
    if not all(map(math.isfinite, weights.values())):
        raise EstimationError("The relation's weights must be finite numbers.")
    if sum(map(bool, weights.values())) < 2:
        raise EstimationError(f"A relation needs at least two series with a weight other than 0. {_EXAMPLE}")
    return weights


def choose_series(relation: Stating, names: Sequence[str]) -> list[str]:
    """Those of a table's series that the relation names, so that the others' gaps cost no rows."""
    return list(dict.fromkeys(term.series for term in read_relation(relation, names)))


def take_terms(relation: Stating, levels: Floats, names: Sequence[str]) -> tuple[Floats, list[str], Floats]:
    """The relation's terms through time, their labels and their weights, from the series that were chosen for it."""
    try:
        weights = {term: weight for term, weight in read_relation(relation, names).items() if weight}
    except EstimationError as error:
        raise EstimationError(
            "A series of the relation has no usable values in these dates, and was left out. "
            f"The others are: {', '.join(names) or 'none'}."
        ) from error
    columns = []
    for term in weights:
        column = levels[:, list(names).index(term.series)]
        if term.in_logs and (column <= 0).any():
            raise EstimationError(f"{term.label} cannot be taken: {term.series} has values of 0 or less.")
        columns.append(np.log(column) if term.in_logs else column)
    return np.column_stack(columns), [term.label for term in weights], np.array(list(weights.values()))
