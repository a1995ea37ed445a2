from concurrent.futures import ThreadPoolExecutor
from unicodedata import normalize

import pytest

from reports.document import Equation, Items, Paragraph
from reports.document.equations import MOST_CHARACTERS, fault_in
from reports.document.mathml_reader import MOST_LEVELS
from reports.render.mathml import mathml
from reports.render.pdf import render_pdf
from reports.render.plain_text import spelled_out
from reports.render.web import prose_html
from reports.render.word import render_word
from tests.reports.file_readers import Page, office_part, pdf_pages, squeezed
from tests.reports.render.authored import FORMULAS, document_of, math

REFUSED = {
    r"\foo x": r"The command \foo is not known.",
    r"\href{https://example.org}{x}": r"The command \href is not known.",
    r"\begin{foo}a\end{foo}": "The environment foo is not known.",
    r"\frac{a}{b": "braces do not match",
    "}a{": "braces do not match",
    r"\frac{a}": "lacks its argument",
    r"\left( a": r"no \right",
    r"\begin{cases}a\end{matrix}": r"\end{cases}",
    "x^2^3": "Two indices",
    "5 % of x": r"Write \%",
    r"a \\ b": "several lines",
    "a & b": r"Write \&",
    r"a \tag{1}": "numbers its equations itself",
    r"\def\a{\a\a}\a": "cannot define",
    r"\color{red} x": "Colours",
    r"\boxed{x}": "Boxes",
    r"\begin{array}{l|r}a&b\end{array}": "Rules",
    r"\begin{matrix}" + "a&" * 20 + r"a\end{matrix}": "more than 20 columns",
    "x" * (MOST_CHARACTERS + 1): "longer than 2000 characters",
    r"\sqrt" * (MOST_LEVELS + 1) + " x": "more than 10 levels",
    r"\left(" * 140 + r"\right)" * 140: "more than 10 levels",
    "{" * 900 + "}" * 900: "more than 10 levels",
    " {} ": "empty",
}


def in_every_format(*formulas, lists=0):
    """The text of the page, the PDF and the Word file, with each formula inline and displayed."""
    blocks = tuple(
        block
        for number, latex in enumerate(formulas)
        for block in (Equation(f"equation-{number}", latex), Paragraph((math(latex),)))
    )
    for _ in range(lists):
        blocks = (Items((blocks,)),)
    document = document_of(*blocks)
    word = office_part(render_word(document), "word/document.xml")
    texts = (
        Page(prose_html(blocks)).text,
        "".join(pdf_pages(render_pdf(document))),
        "".join(text for each in word.iter("oMath") for text in each.itertext()),
    )
    return [squeezed(normalize("NFKC", text)) for text in texts]


@pytest.mark.parametrize("latex", FORMULAS)
def test_what_metrologists_write_is_accepted(latex):
    assert fault_in(latex) == ""


def test_it_is_set_as_mathematics_in_every_format():
    for text in in_every_format(*FORMULAS):
        assert "\\" not in text
        assert all(words in text for words in ("cov", "otherwise", "5%", "τ", "206"))
    assert {"mfrac", "munderover", "mroot", "mtable"} <= Page(
        "".join(mathml(latex, display=True) for latex in FORMULAS)
    ).tags
    blocks = (Equation(f"equation-{n}", latex) for n, latex in enumerate(FORMULAS))
    word = office_part(render_word(document_of(*blocks)), "word/document.xml")
    assert {"oMathPara", "f", "nary", "rad", "acc", "d", "m"} <= {each.tag for each in word.iter()}


@pytest.mark.parametrize(("latex", "reason"), REFUSED.items(), ids=lambda text: text[:24])
def test_a_fault_is_explained(latex, reason):
    with ThreadPoolExecutor() as thread:  # as in the server, where the stack is smaller
        assert reason in thread.submit(fault_in, latex).result()


def test_what_is_refused_prints_as_it_was_typed():
    for text in in_every_format(*REFUSED, "a\x00\\foo"):
        assert text.count(r"\frac{a}{b") == 2


@pytest.mark.parametrize(
    "level", [r"\frac{1}{%s}", "x^{%s}", r"\left(%s\right)", r"\begin{matrix}%s\end{matrix}"]
)
def test_the_deepest_equation_prints_in_the_deepest_list(level):
    latex = r"\text{core}"
    while not fault_in(level % latex):
        latex = level % latex
    assert [text.count("core") for text in in_every_format(latex, lists=8)] == [2, 2, 2]


def test_typed_text_is_never_markup():
    latex = r"\text{\#panic(1) <script>a</script> </m:t> \&lt; \$}"
    assert fault_in(latex) == ""
    for text in in_every_format(latex):
        assert text.count("#panic(1)<script>a</script></m:t>&lt;$") == 2
    assert Page(mathml(latex, display=False)).tags == {"math", "mtext"}


def test_a_sum_in_word_holds_its_term():
    document = document_of(Equation("sum", r"\sum_i (x_i - m) w + c"))
    (term,) = office_part(render_word(document), "word/document.xml").findall(".//nary/e")
    assert "".join(term.itertext()) == "(xi−m)w"


@pytest.mark.parametrize(
    ("latex", "line"),
    [
        (r"\frac{a+b}{2} = \sqrt{u_i^2}", "(a+b)/2 = √(u_i^2)"),
        (r"\frac1n w_i x_i", "(1/n)w_i x_i"),
        (r"x_\mathrm{ref} = -1\,\%", "x_ref = −1 %"),
        (r"\text{5 \% of it}", "5\u00a0%\u00a0of\u00a0it"),
    ],
)
def test_plain_text_has_it_within_the_line(latex, line):
    assert spelled_out((math(latex),)) == line
