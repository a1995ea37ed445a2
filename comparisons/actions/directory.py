"""The site's first start, and its institutes and working groups."""

from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.db import transaction

from comparisons import access
from comparisons.actions.base import Refused, begin_on_site, record, refuse_if, required
from comparisons.intake import clean_name, name_key
from comparisons.models import Comparison, Institute, User, WorkingGroup, events

Named = TypeVar("Named", Institute, WorkingGroup)


@transaction.atomic
def set_up_site(
    *,
    email: str,
    password: str,
    name: str = "",
    time_zone: str = "UTC",
    institute: str = "",
    group: str = "",
    chairs_group: bool = False,
) -> User:
    """Make the first account, an administrator, and optionally its institute and working group."""
    begin_on_site()
    if User.objects.exists():
        raise Refused("This site has already been set up. Please sign in.")
    user = User.objects.create_user(
        email, password, name=name, time_zone=time_zone, is_administrator=True
    )
    record(None, events.SITE_CHANGED, "Set up the site.", by=user)
    if institute:
        user.institute = save_institute(Institute(), acronym=institute, by=user)
        user.save()
    if group:
        first_group = save_group(WorkingGroup(), acronym=group, by=user)
        first_group.memberships.create(user=user, is_chair=chairs_group)
    return user


@transaction.atomic
def save_institute(
    institute: Institute, *, acronym: str, name: str = "", country: str = "", by: User
) -> Institute:
    begin_on_site()
    if institute.pk:
        access.require_administrator(by)
    elif not access.may_add_institute(by):
        raise PermissionDenied("Only an administrator or a coordinator can add an institute.")
    return _save(institute, by, acronym=acronym, name=name, country=country)


def why_not_delete(institute: Institute) -> str:
    if institute.users.exists() or institute.former_posts.exists():
        return f"{institute} has, or has had, people."
    if (
        institute.participations.exists()
        or Comparison.objects.filter(coordinating_institutes=institute).exists()
    ):
        return f"{institute} is named in a comparison."
    return ""


@transaction.atomic
def delete_institute(institute: Institute, *, by: User) -> None:
    """For one that was entered by mistake. Its open invitations go with it."""
    begin_on_site()
    access.require_administrator(by)
    refuse_if(why_not_delete(institute))
    if not Institute.objects.filter(pk=institute.pk).delete()[0]:
        raise Refused("Somebody has just removed this.")
    record(None, events.SITE_CHANGED, f"Deleted the institute {institute}.", by=by)


@transaction.atomic
def save_group(group: WorkingGroup, *, acronym: str, name: str = "", by: User) -> WorkingGroup:
    begin_on_site()
    access.require_administrator(by)
    return _save(group, by, acronym=acronym, name=name)


def _save(row: Named, by: User, *, acronym: str, **details: str) -> Named:
    noun = row._meta.verbose_name
    acronym = required(clean_name(acronym), "acronym")
    # Compared here, since SQLite folds the case of ASCII letters only.
    for other in type(row)._default_manager.exclude(pk=row.pk):
        if name_key(other.acronym) == name_key(acronym):
            raise Refused(f"The {noun} {other} already exists.", "acronym")
    text = f"Changed the {noun} {row}, now {acronym}." if row.pk else f"Added the {noun} {acronym}."
    for field, value in {"acronym": acronym, **details}.items():
        setattr(row, field, value)
    row.save()
    record(None, events.SITE_CHANGED, text, by=by)
    return row
