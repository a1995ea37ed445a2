"""The lists with which a site and a comparison are set up."""

from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from comparisons import access
from comparisons.actions import address_lists, planning
from comparisons.actions.attachments import Upload
from comparisons.actions.base import why_not_in
from comparisons.intake import Answers, name_key
from comparisons.intake.kinds.address_list import read_address_list
from comparisons.intake.kinds.measurands import read_measurands
from comparisons.models import BEFORE_CLOSING, Institute, WorkingGroup
from comparisons.views.base import Request, coordinated
from comparisons.views.uploads.preview import Look, preview


def import_addresses(request: Request) -> HttpResponse:
    access.require_administrator(request.user)

    def read(upload: Upload, answers: Answers, typed: dict[str, Any]) -> Look:
        table = read_address_list(upload.data, answers=answers)

        def store() -> HttpResponse:
            links = address_lists.import_address_list(table.rows, by=request.user)
            if settings.MAIL_IS_SENT or not links:
                return redirect("site")
            return render(request, "comparisons/directory/links.html", {"links": links.items()})

        def new(names: set[str], kind: Any) -> list[str]:
            known = address_lists.by_acronym(kind)
            return sorted(name for name in names if name and name_key(name) not in known)

        institutes = new({each.institute for each in table.rows}, Institute)
        groups = new({each.group for each in table.rows}, WorkingGroup)
        return Look(table, store, {"new_institutes": institutes, "new_groups": groups})

    return preview(
        request,
        read,
        template="comparisons/uploads/addresses.html",
        title="Import an address list",
        intro="A row for each person, or for an institute that has nobody yet. Only the institute "
        "or the e-mail address is needed. You can import the same list again when it has grown.",
        example="Institute;Country;Name;E-mail;Group;Role\n"
        "Lab A;Country A;;chair@example.org;WG;chair\nLab B;Country B;;analyst@example.org;WG;",
        consequences=[
            "Each new person gets one invitation, for their institute and their working groups.",
            "People who have an account get their new roles at once, and are told.",
        ],
        button="Import the list",
        done="The address list has been imported.",
        back=reverse("site"),
    )


def upload_measurands(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    example = "Measurand;Unit;From;To\nPt;mg/kg;1000;4000\nRh;mg/kg;100;500"
    if quantity := comparison.nominal_quantity:
        example = f"Measurand;Unit;{quantity}\nR at 400;A/W;400\nR at 500;A/W;500"

    def read(upload: Upload, answers: Answers, typed: dict[str, Any]) -> Look:
        table = read_measurands(upload.data, answers=answers, nominal_quantity=quantity)

        def store() -> HttpResponse:
            planning.add_measurands(comparison, table.rows, by=request.user)
            return redirect(comparison)

        return Look(table, store)

    return preview(
        request,
        read,
        template="comparisons/uploads/measurands.html",
        title="Add measurands from a table",
        intro="A row for each measurand. The expected range is optional, and participants see it.",
        example=example,
        button="Add the measurands",
        done="The measurands have been added.",
        back=comparison.get_absolute_url(),
        blocked=why_not_in(comparison, *BEFORE_CLOSING),
        comparison=comparison,
    )
