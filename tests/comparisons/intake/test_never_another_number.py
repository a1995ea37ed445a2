"""A known table, written in random combinations of forms, gives its own numbers or a question.

And some answers to the questions lead to those numbers.
"""

import csv
import io
import random
from collections import Counter
from decimal import Decimal

import openpyxl
import pytest
from openpyxl.styles import Font

from comparisons.intake import InputError, read_results, standard_uncertainty
from tests.comparisons.intake.samples import saved

NAMES = (["Lab A", "Lab B", "Lab C", "Lab D"], ["Lab 1", "Lab 2", "Lab 3", "Lab 4"],
         ["AMI", "Bureau of Example", "CML", "DNM-X"])  # fmt: skip
LABORATORY = ["Lab", "Laboratory", "NMI", "Institut", "Лаборатория", "实验室"]
VALUE = ["Value", "Result", "x", "Ergebnis", "Valeur mesurée", "測定値"]
# The name, what qualifies it, and the cell for a value x with standard uncertainty u.
UNCERTAINTY = [
    ("u", "", lambda x, u: u),
    ("Standard uncertainty", "{unit}", lambda x, u: u),
    ("u", "m{unit}", lambda x, u: u * 1000),
    ("Incertitude-type", "µ{unit}", lambda x, u: u * 10**6),
    ("u", "% rel.", lambda x, u: 100 * u / x),
    ("u", "percent", lambda x, u: 100 * u / x),
    ("u_rel", "ppm", lambda x, u: 10**6 * u / x),
    ("U", "k=2", lambda x, u: 2 * u),
    ("SE", "2σ", lambda x, u: 2 * u),
    ("u", "95 %", lambda x, u: 2 * u),
    ("u", "×10⁻³", lambda x, u: u * 1000),
    ("u", "x1000", lambda x, u: u * 1000),
]
OTHER_COLUMNS = [
    ("n", ["6", "5", "10", "8"]),
    ("Country", ["Peru", "New Zealand", "Chad", "Fiji"]),
    ("SD", ["0.71", "0.52", "0.93", "0.64"]),
    ("u (Type A)", ["0.001", "0.002", "0.001", "0.003"]),
]


def written(draw):
    """The file, and the results that count."""
    names, unit = draw.choice(NAMES), draw.choice(["g", "V", "H", "Sv", "Ω"])
    values = [Decimal(draw.randrange(4900, 5100)) / 100 + Decimal("0.0001") for _ in names]
    known = {n: (x, x * draw.randrange(2, 20) / 1000) for n, x in zip(names, values, strict=True)}
    symbol, qualifier, cell = draw.choice(UNCERTAINTY)
    columns = [
        (draw.choice(LABORATORY), "", list(names)),
        (draw.choice(VALUE), unit, [f"{x:f}" for x in values]),
        (symbol, qualifier.format(unit=unit), [f"{cell(*known[n]).normalize():f}" for n in names]),
    ]
    for heading, cells in draw.sample(OTHER_COLUMNS, draw.randrange(3)):
        columns.insert(draw.randrange(1, len(columns) + 1), (heading, "", list(cells)))
    kind = draw.choice([",", ";", "\t", "xlsx", "xlsx", "spaces", "aligned"])
    way = draw.choice(["", "", "mark", "column", "remark", "caption", "struck" * (kind == "xlsx")])
    if way:
        del known[names[-1]]
    if way == "mark":
        columns[0][2][-1] = draw.choice(["-{}", "{}*", "({})", "{} (excluded)"]).format(names[-1])
    elif way == "column":
        heading, yes, no = draw.choice([("Used for KCRV", "yes", "no"), ("Outlier", "0", "1")])
        columns.append((heading, "", [yes] * 3 + [no]))
    elif way == "remark":
        columns.append(("Remark", "", ["fine"] * 3 + ["withdrawn"]))
    sideways = way not in ("caption", "struck") and kind in ",;xlsx" and draw.random() < 0.2
    rows = with_header(draw, columns, one_row=kind in ("spaces", "aligned"))
    last = len(rows)
    if way == "caption":
        rows.insert(-1, ["Not included in the reference value"])
    elif draw.random() < 0.4:
        rows.append([draw.choice(["Mean", "Proposed KCRV", "Ref. value"]), *rows[-2][1:]])
    if sideways:
        rows = [list(column) for column in zip(*rows, strict=True)]
    if kind in (";", "\t") and draw.random() < 0.5:
        rows = [[c.replace(".", ",") if c[:1].isdigit() else c for c in row] for row in rows]
    title = draw.choice([[], [["Table 2. Results"], []]])
    return as_file(title + rows, kind, struck=len(title) + last if way == "struck" else 0), known


def with_header(draw, columns, *, one_row):
    names, qualifiers, cells = zip(*columns, strict=True)
    brackets = draw.choice(["{} ({})", "{} [{}]", "{}（{}）"])
    inline = [brackets.format(n, q) if q else n for n, q in zip(names, qualifiers, strict=True)]
    headers = [[inline], [list(qualifiers), list(names)], [list(names), list(qualifiers)]]
    return [
        *(headers[0] if one_row else draw.choice(headers)),
        *map(list, zip(*cells, strict=True)),
    ]


def as_file(rows, kind, struck):
    if kind == "spaces":
        return "\n".join(" ".join(row) for row in rows)
    if kind == "aligned":
        return "\n".join("".join(cell.rjust(36) for cell in row) for row in rows)
    if kind != "xlsx":
        text = io.StringIO()
        csv.writer(text, delimiter=kind).writerows(rows)
        return text.getvalue().encode()
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([cell or None for cell in row])
    for cell in book.active[struck] if struck else ():
        cell.font = Font(strike=True)
    return saved(book)


def counted(source, answers):
    rows = read_results(source, answers=answers).rows
    return [(float(r.result.value), standard_uncertainty(r.result)) for r in rows if r.included]


def can_be_answered(source, expected, answers):
    try:
        return counted(source, answers) == expected
    except InputError as error:
        question = error.faults[0]
    return question.key not in answers and any(
        can_be_answered(source, expected, answers | {question.key: answer})
        for answer, _ in question.choices
    )


def outcome(seed):
    source, known = written(random.Random(seed))
    expected = [pytest.approx((float(x), float(u)), rel=1e-9) for x, u in known.values()]
    try:
        return "read" if counted(source, {}) == expected else f"misread: {source!r}"
    except InputError as error:
        settled = can_be_answered(source, expected, {})
        return "asked" if settled else f"stuck: {source!r}: {error}"


def test_the_outcome_is_the_known_numbers_or_a_question():
    outcomes = Counter(map(outcome, range(400)))
    assert outcomes.keys() == {"read", "asked"}
    assert min(outcomes.values()) > 100
