"""Sending the bottles: one list of addresses, with labels and packing letters."""

from io import BytesIO
from typing import Any

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import bottles
from comparisons.common.wording import counted, listed
from comparisons.forms.bottles import ParcelsForm
from comparisons.intake import clean_text
from comparisons.models import BEFORE_CLOSING
from comparisons.status.deadlines import deadline_of
from comparisons.status.parcels import Parcel, parcels
from comparisons.views.base import (
    Request,
    act_in,
    coordinated,
    download,
    permitted,
    posted,
    with_bottles,
)

_HEADINGS = (
    "Institute",
    "Name",
    "Contact",
    "Address",
    "Country",
    "Customs",
    "To send",
    "Sent",
    "Tracking",
)


def shipping_list(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(permitted(request, comparison_id, Permission.ORGANISE))
    found = parcels(request.user, comparison)
    coordinates = access.may(request.user, Permission.COORDINATE, comparison)
    context = {
        "comparison": comparison,
        "parcels": found,
        "lacking": [each.participant for each in found if each.lacks_address],
        "waiting": any(each.to_send for each in found),
        "can_plan": coordinates and comparison.stage in BEFORE_CLOSING,
    }
    return render(request, "comparisons/shipping/list.html", context)


def printed(request: Request, comparison_id: int, kind: str) -> HttpResponseBase:
    comparison = with_bottles(permitted(request, comparison_id, Permission.ORGANISE))
    found = parcels(request.user, comparison)
    if kind == "spreadsheet":
        office = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
        return download(_spreadsheet(found), f"{comparison} shipping.xlsx", office)
    if kind not in ("labels", "letters"):
        raise Http404
    context = {
        "comparison": comparison,
        "protocol": comparison.protocol,
        "parcels": [(each, deadline_of(each.participant)) for each in found if each.to_send],
        "site": request.build_absolute_uri("/").rstrip("/"),
    }
    return render(request, f"comparisons/shipping/{kind}.html", context)


def _spreadsheet(found: list[Parcel]) -> bytes:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Shipping", "B2"
    for number, texts in enumerate([_HEADINGS, *map(_row, found)], start=1):
        for column, text in enumerate(texts, start=1):
            cell = sheet.cell(number, column, clean_text(text))
            cell.data_type = "s"  # never a formula
            cell.font, cell.alignment = (
                Font(bold=number == 1),
                Alignment(vertical="top", wrap_text=True),
            )
    for letter, width in zip("ABCDEFGHI", (12, 32, 28, 40, 16, 36, 14, 14, 20), strict=True):
        sheet.column_dimensions[letter].width = width
    book.save(file := BytesIO())
    return file.getvalue()


def _row(parcel: Parcel) -> tuple[str, ...]:
    part, institute = parcel.participant, parcel.participant.institute
    numbers = (", ".join(map(str, each)) for each in (parcel.to_send, parcel.sent))
    tracking = ", ".join(dict.fromkeys(each.tracking for each in parcel.sent if each.tracking))
    return (
        str(part),
        institute.name,
        part.contact,
        part.address,
        institute.country,
        part.customs,
        *numbers,
        tracking,
    )


def dispatch_parcels(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    waiting = [each for each in parcels(request.user, comparison) if each.to_send]
    form = ParcelsForm(*posted(request), parcels=waiting, initial={"on": comparison.today})

    def dispatch(data: dict[str, Any]) -> str:
        for parcel, tracking in form.sent:
            bottles.dispatch(parcel.to_send, on=data["on"], tracking=tracking, by=request.user)
        sent = counted(len(form.sent), "parcel")
        return f"The dispatch of {sent} is on the record, and each institute has been told."

    lacking = listed(each.participant for each in waiting if each.lacks_address)
    return act_in(
        comparison,
        request,
        form,
        dispatch,
        title="Dispatch the parcels",
        intro=f"There is no address for {lacking}." if lacking else "",
        blocked="" if waiting else "No bottle is allocated and waiting to be sent.",
        button="Record the dispatch",
        back=comparison.url("shipping"),
        template="comparisons/shipping/dispatch.html",
        done=str,
    )
