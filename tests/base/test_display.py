import re
import shutil
import subprocess
from html.parser import HTMLParser

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hurstwatch
from hurstwatch.base.display import Exhibit, escape_latex

NAMES = ["[S&P_500] 5% $x$", "*<b>#1</b>{", r"\input{a}^~", "Größe ą Δπ 金利"]


def read_texts(page):
    parser, texts = HTMLParser(), []
    parser.handle_data = texts.append
    parser.feed(page)
    return [text for text in texts if text.strip()]


def test_html_keeps_text_as_text():
    page = Exhibit(NAMES[1], NAMES[:2], [NAMES[2:], NAMES[:2]], [NAMES[1]]).to_html()
    assert read_texts(page) == [NAMES[1], *NAMES, *NAMES[:2], NAMES[1]]


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("a_b 5% S&P", r"a\_b 5\% S\&P"),
        ("a ~ b − 2 × c", r"a $\sim$ b $-$ 2 $\times$ c"),
        ("-0.5 to 1990-01", "$-$0.5 to 1990-01"),
        ("[é]\n\nβ--", r"{[}\'{e}{]}  $\beta$-{}-"),
    ],
)
def test_latex_spellings(text, latex):
    assert escape_latex(text) == latex


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.text("\\{}$&#^_%~ a\n"))
def test_no_text_leaves_a_command_of_its_own(text):
    ours = r"\\[{}$&#_%]|\\text(backslash|asciicircum)\{\}|\$\\sim\$"
    assert set(re.sub(ours, "", escape_latex(text))) <= set(" a")


def list_results():
    frame = pd.DataFrame(hurstwatch.simulate_panel(500, [0.2, 0.2, 0.8, 0.8], seed=1), columns=NAMES)
    return [hurstwatch.estimate(data, method) for data in (frame, frame[NAMES[:1]]) for method in ("robust", "paper")]


def test_an_estimate_shows_its_modes():
    for result in list_results():
        texts = read_texts(result._repr_html_())
        assert f"Series: {', '.join(result.series)}." in texts
        for mode in result.modes:
            assert f"{mode:.3f}" in texts
            assert f"& {mode:.3f} " in result.to_latex()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    letters = [
        [chr(code) for code in range(start, start + 16)] for start in [*range(0, 0x450, 16), *range(0x2000, 0x2300, 16)]
    ]
    tables = [Exhibit("".join(NAMES), row, [row], NAMES).to_latex() + r"\clearpage" for row in letters]
    tables += [Exhibit("Nothing", [], []).to_latex(), *(result.to_latex() for result in list_results())]
    document = "\n".join([r"\documentclass{article}\begin{document}\listoftables", *tables, r"\end{document}"])
    (tmp_path / "paper.tex").write_text(document, "utf-8")
    for _ in range(2):  # the second run reads the captions back
        run = subprocess.run(
            ["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, capture_output=True, check=False
        )
        assert run.returncode == 0, run.stdout[-1000:]
