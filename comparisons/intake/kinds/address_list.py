"""A list of institutes and their people."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from comparisons.intake.faults import Answers, quoted
from comparisons.intake.files import Source
from comparisons.intake.notation.names import clean_name
from comparisons.intake.tables import layout
from comparisons.intake.tables.findings import Findings, Reading
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.tables.reading import read_table
from comparisons.intake.tables.row import Row


@dataclass(frozen=True)
class Contact:
    """Without an address, it only names an institute."""

    institute: str = ""
    institute_name: str = ""
    country: str = ""
    name: str = ""
    email: str = ""
    group: str = ""
    chairs: bool = False
    row: int | None = None


ADDRESS_LIST = Layout(
    (
        replace(
            layout.LABORATORY,
            label="Institute",
            headings="(institute|nmi|nmidi|lab(oratory)?)(acronym|code)?|acronym",
            loose="organi[sz]ation|institution|participant",
        ),
        Column(
            "institute_name",
            "Full name of the institute",
            "(full|institute|institutefull)name(ofthe)?(institute)?|nameof(the)?institute",
        ),
        Column("country", "Country", "country(or)?(economy)?|economy|state"),
        Column(
            "person",
            "Name of the person",
            "(contact)?(person|people)(name)?|contact(name)?s?",
            loose="names?",
        ),
        Column(
            "email", "E-mail address", "(contact)?e?mails?(address(es)?)?", loose="address(es)?"
        ),
        Column("group", "Working group", "(working)?groups?|wg"),
        Column("role", "Role in the group", "role(inthegroup)?|function"),
    ),
    summary="(?!)",
    free_form=False,
)
_ADDRESS = re.compile(r"[^\s<>,;()@]+@[^\s<>,;()@]+")
_ROLES = {"member": "member", "chair": "chair", "chairperson": "chair", "convener": "chair"}


def addresses_in(text: str) -> list[tuple[str, str]]:
    """Each name and address in a list such as a mail program gives: "A. Name <a@example.org>"."""
    found, start = [], 0
    for address in _ADDRESS.finditer(text):
        name = clean_name(text[start : address.start()]).strip('<>,;()" ')
        found.append((name, address[0].removeprefix("mailto:").strip("'\".")))
        start = address.end()
    return found


def read_address_list(source: Source, *, answers: Answers | None = None) -> Reading[Contact]:
    findings = Findings(answers)
    rows = read_table(source, ADDRESS_LIST, findings)
    return findings.reading(contact for row in rows for contact in _contacts(row))


def _contacts(row: Row) -> Iterator[Contact]:
    listed = Contact(
        row.name("laboratory"),
        row.text("institute_name"),
        row.name("country"),
        group=row.name("group"),
        chairs=row.choice("role", _ROLES) == "chair",
        row=row.row_number,
    )
    typed = row.text("email") if row.has("email") else row.text("person")
    people = addresses_in(typed[:5000])
    if typed and not people:
        row.fault("email", f"There is no e-mail address for {quoted(typed)}.")
    elif not (people or listed.institute):
        row.fault("laboratory", "Give an institute, or a person's e-mail address.")
    if listed.chairs and not listed.group:
        row.fault("group", "Say which working group this person chairs.")
    names = [clean_name(each) for each in re.split("[;\n]", row.text("person"))]
    if not row.has("email") or len(names) != len(people):
        names = [""] * len(people)
    for (beside, email), name in zip(people, names, strict=True):
        yield replace(listed, name=name or beside, email=email)
    if not people:
        yield replace(listed, group="", chairs=False)
