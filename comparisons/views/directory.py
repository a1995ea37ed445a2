"""Institutes, working groups and accounts."""

from django.conf import settings
from django.core.paginator import Paginator
from django.db.models import Count
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from comparisons import access
from comparisons.actions import accounts, directory, invitations
from comparisons.forms.accounts import GroupForm, InstituteForm
from comparisons.models import Chain, Institute, User, WorkingGroup
from comparisons.views.base import Request, act, posted


def site(request: Request) -> HttpResponse:
    access.require_administrator(request.user)
    context = {
        "institutes": Institute.objects.annotate(people=Count("users")).order_by("acronym"),
        "groups": WorkingGroup.objects.prefetch_related("memberships__user"),
        "accounts": User.objects.select_related("institute").prefetch_related(
            "memberships__group", "totpdevice_set"
        ),
        "invitations": invitations.pending().filter(comparison=None),
        "mail_is_sent": settings.MAIL_IS_SENT,
    }
    return render(request, "comparisons/directory/site.html", context)


def site_record(request: Request) -> HttpResponse:
    access.require_administrator(request.user)
    entries = access.site_entries(request.user).reverse()
    context = {
        "layout": "base.html",
        "page": Paginator(entries, 200).get_page(request.GET.get("page")),
        "intact": all(chain.intact() for chain in Chain.objects.filter(name=Chain.SITE)),
    }
    return render(request, "comparisons/planning/record.html", context)


def institute(request: Request, institute_id: int) -> HttpResponse:
    shown = get_object_or_404(Institute, pk=institute_id)
    manages = access.may_add_people(request.user, shown)
    context = {
        "institute": shown,
        "manages": manages,
        "unused": access.is_administrator(request.user) and not directory.why_not_delete(shown),
        "people": shown.users.all() if manages else [],
        "invitations": invitations.pending().filter(institute=shown) if manages else [],
    }
    return render(request, "comparisons/directory/institute.html", context)


def group(request: Request, group_id: int) -> HttpResponse:
    shown = get_object_or_404(WorkingGroup, pk=group_id)
    manages = access.may_manage_group(request.user, shown)
    seats = shown.memberships.select_related("user__institute")
    inside = manages or seats.filter(user=request.user).exists()
    offers = invitations.pending().filter(group=shown)
    context = {
        "group": shown,
        "manages": manages,
        "seats": seats if inside else seats.filter(is_chair=True),
        "invitations": offers if manages else [],
    }
    return render(request, "comparisons/directory/group.html", context)


def edit_institute(request: Request, institute_id: int | None = None) -> HttpResponse:
    access.require_administrator(request.user)
    row = get_object_or_404(Institute, pk=institute_id) if institute_id else Institute()
    return act(
        request,
        InstituteForm(*posted(request), initial=model_to_dict(row)),
        lambda data: redirect(
            "institute", directory.save_institute(row, **data, by=request.user).pk
        ),
        title=f"Change {row}" if row.pk else "Add an institute",
        button="Save",
        done="The institute has been saved.",
        back=reverse("site"),
    )


def delete_institute(request: Request, institute_id: int) -> HttpResponse:
    access.require_administrator(request.user)
    row = get_object_or_404(Institute, pk=institute_id)
    return act(
        request,
        None,
        lambda _: directory.delete_institute(row, by=request.user),
        title=f"Delete {row}",
        intro="Any open invitation to this institute is withdrawn too.",
        blocked=directory.why_not_delete(row),
        button="Delete the institute",
        done=f"{row} has been deleted.",
        back=reverse("site"),
    )


def edit_group(request: Request, group_id: int | None = None) -> HttpResponse:
    access.require_administrator(request.user)
    row = get_object_or_404(WorkingGroup, pk=group_id) if group_id else WorkingGroup()
    return act(
        request,
        GroupForm(*posted(request), initial=model_to_dict(row)),
        lambda data: redirect("group", directory.save_group(row, **data, by=request.user).pk),
        title=f"Change {row}" if row.pk else "Add a working group",
        button="Save",
        done="The working group has been saved.",
        back=reverse("site"),
    )


def switch_account(request: Request, user_id: int, active: bool) -> HttpResponse:
    access.require_administrator(request.user)
    user, state = get_object_or_404(User, pk=user_id), "on" if active else "off"
    return act(
        request,
        None,
        lambda _: accounts.set_active(user, active=active, by=request.user),
        title=f"Switch {state} {user.email}",
        intro="An account that is off cannot sign in and gets no mail. Its work stays.",
        button=f"Switch {state}",
        done=f"The account is {state}.",
        back=reverse("site"),
    )
