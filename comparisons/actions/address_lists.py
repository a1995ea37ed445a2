"""A whole list of institutes and people at once. Every refused row is named, and nothing stored.

What is on the site already is passed over, so a list that grows can be imported again.
"""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction

from comparisons import access
from comparisons.actions import directory, invitations
from comparisons.actions.base import Refused, begin_on_site, refusal_noted
from comparisons.intake import name_key
from comparisons.intake.faults import quoted
from comparisons.intake.kinds.address_list import Contact
from comparisons.intake.tables.findings import Findings
from comparisons.models import Institute, Membership, Role, User, WorkingGroup
from comparisons.models.people import normal_address

MOST_ROWS = 500
Named = TypeVar("Named", Institute, WorkingGroup)


@transaction.atomic
def import_address_list(contacts: Sequence[Contact], *, by: User) -> dict[str, str]:
    """Returns the link of each address that was invited. One link gives all its roles."""
    begin_on_site()
    access.require_administrator(by)
    if len(contacts) > MOST_ROWS:
        raise Refused(f"One list can have {MOST_ROWS} people. Import it in parts.")
    institutes, groups = by_acronym(Institute), by_acronym(WorkingGroup)
    links: dict[str, str] = {}
    findings = Findings()
    for contact in contacts:
        with refusal_noted(contact.row, findings):
            _check(contact)
            institute = _institute(contact, institutes, by) if contact.institute else None
            if contact.group and name_key(contact.group) not in groups:
                new = directory.save_group(WorkingGroup(), acronym=contact.group, by=by)
                groups[name_key(contact.group)] = new
            email, group = normal_address(contact.email), groups.get(name_key(contact.group))
            for role, scope in _lacking(email, institute, group, contact.chairs) if email else ():
                if email in links:
                    invitations.add_role(email, role, scope, by=by)
                elif link := invitations.invite(email, role, scope, name=contact.name, by=by):
                    links[email] = link
    findings.check()
    return links


def by_acronym(kind: type[Named]) -> dict[str, Named]:
    return {name_key(each.acronym): each for each in kind._default_manager.all()}


def _check(contact: Contact) -> None:
    for text, most in (
        (contact.institute, 40),
        (contact.group, 40),
        (contact.institute_name, 200),
        (contact.country, 80),
        (contact.name, 120),
        (contact.email, 254),
    ):
        if len(text) > most:
            advice = " Give the acronym." if most == 40 else ""
            raise Refused(f"{quoted(text)} is longer than {most} characters.{advice}")
    try:
        if contact.email:
            validate_email(normal_address(contact.email))
    except ValidationError:
        raise Refused(f"{quoted(contact.email)} is not an e-mail address.") from None


def _institute(contact: Contact, known: dict[str, Institute], by: User) -> Institute:
    """The list fills in a name or a country that is missing, and changes none."""
    institute = known.get(name_key(contact.institute)) or Institute(acronym=contact.institute)
    name, country = institute.name or contact.institute_name, institute.country or contact.country
    if not institute.pk or (name, country) != (institute.name, institute.country):
        directory.save_institute(
            institute, acronym=institute.acronym, name=name, country=country, by=by
        )
    return known.setdefault(name_key(contact.institute), institute)


def _lacking(
    email: str, institute: Institute | None, group: WorkingGroup | None, chairs: bool
) -> Iterator[tuple[Role, Institute | WorkingGroup]]:
    offered = invitations.pending().filter(email=email)
    if institute and not User.objects.filter(email=email, institute=institute).exists():
        other = offered.exclude(institute=None).first()
        if other and other.institute != institute:
            raise Refused(f"{email} is invited to {other.institute} already.")
        if not other:
            yield Role.PARTICIPANT, institute
    if group:
        roles = [Role.CHAIR] if chairs else [Role.MEMBER, Role.CHAIR]
        seats = Membership.objects.filter(user__email=email, group=group, is_chair__gte=chairs)
        if not (seats.exists() or offered.filter(group=group, role__in=roles).exists()):
            yield roles[0], group
