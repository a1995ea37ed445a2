"""A report with everything that its authors can add."""

from base64 import b64encode
from io import BytesIO

from PIL import Image

from reports.document import (
    Column,
    Document,
    Equation,
    Items,
    Note,
    Paragraph,
    Picture,
    Reference,
    Run,
    Section,
    Table,
    join,
)

FORMULAS = [
    r"x_{\mathrm{ref}} = \frac{\sum_{i=1}^{n} w_i x_i}{\sum_{i=1}^{n} w_i}, \quad w_i = \frac{1}{u_i^2 + \hat\tau^2}",  # noqa: E501
    r"U(d_i) = 2\sqrt{u^2(x_i) + u^2(x_\text{ref}) - 2\operatorname{cov}(x_i, x_\text{ref})}",
    r"\bar{x} \pm \sqrt[3]{\tilde{y}\,\dot{m}} \le \overline{a + b} \cdot \vec{v} \times \widehat{xy}",  # noqa: E501
    r"\left( \frac{a}{b} \right)^2 + \left| \frac{d}{U} \right| - \left. \frac{\partial f}{\partial x} \right|_{x=0}",  # noqa: E501
    r"u = \begin{cases} u_i & \text{if } |E_n| \le 1 \\ \sqrt{u_i^2 + \tau^2} & \text{otherwise} \end{cases}",  # noqa: E501
    r"\mathbf{V} = \begin{pmatrix} u_1^2 & \rho u_1 u_2 \\ \rho u_1 u_2 & u_2^2 \end{pmatrix}",
    r"\begin{aligned} d_i &= x_i - x_\mathrm{ref} \\[2mm] d_i' + 1 &= \frac{d_i}{x_\mathrm{ref}} \end{aligned}",  # noqa: E501
    r"w = -0{,}25\,\mathrm{mg\,kg^{-1}} \approx 5\,\% \text{ at } 20\,^\circ\mathrm{C}, \Delta\chi^2",  # noqa: E501
    r"\max_i |d_i| + \ln x + \int_0^\infty f(x)\,\mathrm{d}x + \binom{n}{k} + \sum_{\substack{i<j \\ j>0}} a",  # noqa: E501
    r"\underbrace{a + b}_{\text{bias}} + {}^{206}\mathrm{Pb} + \bigl( x \bigr) \sim \mathcal{N}(\boldsymbol\mu, \sigma^2)",  # noqa: E501
    r"\begin{align} a &= b & c &= d \\ e + f &= g & h &= i \end{align}",
    r"y = \left\{ \begin{aligned} a + b &= 1 \\ c &= \tfrac12 \end{aligned} \right\} \left( a \middle| \dfrac{b}{c} \right)",  # noqa: E501
]


def picture(key, kind="PNG", mode="RGB"):
    Image.linear_gradient("L").resize((300, 120)).convert(mode).save(content := BytesIO(), kind)
    data = b64encode(content.getvalue()).decode()
    return Picture(key, join("The cell"), f"image/{kind.lower()}", data, 300, 120)


def math(latex):
    return Run(latex, math=True)


def document_of(*blocks, **details):
    return Document(
        "EX", "Title", "Draft A", "A1", "1 May", (Section("one", "One", blocks),), **details
    )


TARGETS = {
    "values": "Table\u00a01",
    "cell": "Figure\u00a01",
    "formula-2": "(2)",
    "deep": "1.1.1",
    "protocol": "Appendix\u00a0A",
    "reference-gum": "[1]",
}


def authored():
    link = Run("the guide", link="https://example.org/guide")
    cited = Run("[1]", target="reference-gum")
    first = Run("1", footnote=join("Weighed as ", math("m_0"), ", after ", link, " ", cited, "."))
    second = Run("2", footnote=join("Dried to 0.1234567 g."))
    references = (join(" ", Run(text, target=key)) for key, text in TARGETS.items())
    values = Table.of(
        "values",
        join("Values of ", math(r"\nu_\mathrm{eff}"), second),
        [Column.words("Institute"), Column.numbers(join(math("x_i")), "mol/kg")],
        [["Lab A", "0.1009224"], ["Lab B", "0.1009"], ["Lab C", "10.10092"], ["Lab D", "3"]],
        [Note.of("", "The KCRV is 0.1009224 mol/kg.")],
    )
    inner = Table.of("inner", "In a list", [Column.words("Step")], [["Dry"]])
    listed = (
        (Equation("unnumbered", "a = b"),),
        (Paragraph(join("Both:")), picture("small", "JPEG"), inner),
    )
    blocks = (
        Paragraph(
            join("The mean ", math(r"\bar x = \frac1n \sum_i x_i"), " is 0.1009224", first, ".")
        ),
        Paragraph(join("See", *references, ", and the note again", first, ".")),
        values,
        picture("cell"),
        Items(listed, 1),
    )
    equations = tuple(Equation(f"formula-{n}", latex) for n, latex in enumerate(FORMULAS, 1))
    deep = Section("model", "Model", (), (Section("deep", "Formulas", equations),))
    entry = Reference("reference-gum", join("JCGM 100:2008, doi:10.59161/JCGM100-2008E."))
    words = (Paragraph(join("Some words.")),)
    sections = (
        Section(
            "summary",
            "Summary",
            (Paragraph(join("It has ", math("u_c^2"), " ", cited)),),
            numbering="none",
        ),
        Section("discussion", "Discussion", blocks, (deep,)),
        Section("protocol", "Protocol", (), (Section("drying", "Drying", words),), "appendix"),
        Section("thanks", "Thanks", (), (Section("funds", "Funds", words),), "none"),
        Section("conclusion", "Conclusion", words),
        Section("references", "References", (entry,), numbering="none"),
    )
    return Document(
        *("EX-K1", "Acid", "Draft A", "version A1", "1 May 2024", sections),
        groups=("Electrochemical Analysis Working Group",),
        coordinated_by=("Lab A", "Lab B"),
        groups_digits=True,
        set_aside=(Section("hidden", "Hidden", (Paragraph(join("set-aside-words")),)),),
        spare=(Table.of("spare", "spare-words", [Column.words("A")], [["B"]]),),
    )
