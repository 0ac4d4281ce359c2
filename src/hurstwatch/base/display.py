"""A result as a table: HTML for Jupyter, LaTeX for a paper. Whatever users named their series stays text."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from string import ascii_letters

_MATH = """αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma
    τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega
    ×times ·cdot ±pm ≤leq ≥geq ≈approx ≠neq ∞infty →to ~sim"""
"""Each sign before the name of its command."""
_LATEX = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*`"},  # after a row's end, these would be taken for its options
    **{sign: f"${sign}$" for sign in "<>|"},
    **{word[0]: f"$\\{word[1:]}$" for word in _MATH.split()},
    **{sign: sign for sign in "ßøØæÆœŒłŁı–—‘’“”…£€¥§°²³µ"},  # LaTeX's default fonts have these
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    '"': "''",
    "−": "$-$",
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_NUMBER = re.compile(r"[-−+<>≤≥(\[ ]*\d.*|")


def _spell_letter(letter: str) -> str:
    if letter in _LATEX:
        return _LATEX[letter]
    if letter.isascii():
        return letter
    parts = unicodedata.normalize("NFD", letter)
    if parts[0] in ascii_letters and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    # pdfLaTeX would stop at this letter, so it gets the code point. XeLaTeX and LuaLaTeX get the letter.
    return rf"\ifdefined\Umathchar {letter}\else(U+{ord(letter):04X})\fi{{}}"


def escape_latex(text: str) -> str:
    """Text that compiles as it reads, with no package."""
    text = "".join(letter if letter.isprintable() else " " for letter in unicodedata.normalize("NFC", text))
    text = re.sub(r"(?<![^\s(\[])-(?=\.?\d)", "−", text)
    return re.sub("-(?=-)", "-{}", "".join(map(_spell_letter, text)))


@dataclass(frozen=True)
class Exhibit:
    """A table under a title, with notes below it. All of it is plain text."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    def _align(self) -> list[str]:
        """Columns of numbers go to the right."""
        return ["right" if all(map(_NUMBER.fullmatch, column)) else "left" for column in zip(*self.rows, strict=True)]

    def to_html(self) -> str:
        sides = self._align()

        def write_row(tag: str, cells: Sequence[str]) -> str:
            pairs = zip(cells, sides, strict=True)
            return "".join(f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>' for cell, side in pairs)

        parts = [f"<p><strong>{escape(self.title)}</strong></p>"]
        if self.rows:
            body = "".join(f"<tr>{write_row('td', row)}</tr>" for row in self.rows)
            parts.append(f"<table><thead><tr>{write_row('th', self.header)}</tr></thead><tbody>{body}</tbody></table>")
        parts += [f"<p>{escape(note)}</p>" for note in self.notes]
        # Without these classes, Jupyter sets whatever stands between two dollar signs as mathematics.
        return "\n".join(['<div class="tex2jax_ignore mathjax_ignore">', *parts, "</div>"])

    def to_latex(self) -> str:
        lines = [r"\begin{table}[htbp]", r"\centering", rf"\caption{{{escape_latex(self.title)}}}", r"\smallskip"]
        if self.rows:
            header, *rows = (" & ".join(map(escape_latex, row)) + r" \\" for row in [self.header, *self.rows])
            columns = "".join(side[0] for side in self._align())
            lines += [
                rf"\begin{{tabular}}{{{columns}}}",
                r"\hline",
                header,
                r"\hline",
                *rows,
                r"\hline",
                r"\end{tabular}",
            ]
        if self.notes:
            notes = map(escape_latex, self.notes)
            lines += [r"\par\smallskip", r"\begin{minipage}{0.9\linewidth}\footnotesize", *notes, r"\end{minipage}"]
        return "\n".join([*lines, r"\end{table}", ""])


class Displayed:
    """A result that shows as a table. It needs only `_tabulate`."""

    def _tabulate(self) -> Exhibit:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return self._tabulate().to_html()

    def to_latex(self) -> str:
        """A `table` with its caption and notes, for `\\input`. It needs no package."""
        return self._tabulate().to_latex()
