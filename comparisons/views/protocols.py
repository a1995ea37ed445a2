"""Reading, writing and authorising the protocol."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import protocols
from comparisons.forms.protocol import ProtocolForm, ReturnForm
from comparisons.models import BEFORE_CLOSING, Attachment, Protocol
from comparisons.status.schedule import itineraries
from comparisons.views.base import Request, act_in, coordinated, download, permitted, posted
from estimators import METHODS


def _text(shown: Protocol | None) -> dict[str, Any]:
    method = METHODS[shown.planned_method].title if shown else ""
    loops = itineraries(shown.comparison) if shown else []
    return {"protocol": shown, "planned_method": method, "itineraries": loops}


def protocol(request: Request, comparison_id: int, version: int | None = None) -> HttpResponse:
    comparison = access.get_comparison(request.user, comparison_id)
    held = access.roles(request.user, comparison)
    versions = {each.version: each for each in access.protocols(request.user, comparison)}
    if version is not None and version not in versions:
        raise Http404
    in_force = comparison.protocol
    shown = versions[version] if version else in_force or versions.get(1)
    context = _text(shown) | {
        "comparison": comparison,
        "versions": list(versions.values()),
        "in_force": in_force,
        "can_edit": held.coordinator and comparison.stage in BEFORE_CLOSING,
        "can_answer": held.chair and not protocols.why_not_authorise(comparison),
        "returned": protocols.returned(comparison) if held.organiser else None,
    }
    return render(request, "comparisons/protocols/protocol.html", context)


def attachment(request: Request, comparison_id: int, attachment_id: UUID) -> FileResponse:
    readable = access.protocols(request.user, access.get_comparison(request.user, comparison_id))
    among = Attachment.objects.filter(protocols__in=readable).distinct()
    attached = get_object_or_404(among, pk=attachment_id)
    return download(attached.file.read(), attached.name)


def edit_protocol(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    latest = access.protocols(request.user, comparison).last() or Protocol()
    initial = latest.terms | {"amendment": "" if latest.published_at else latest.amendment}
    if comparison.is_circulation and not latest.pk:
        initial |= {"measuring_period": 6, "measuring_period_unit": Protocol.PeriodUnit.WEEKS}
    amends = comparison.protocol is not None
    attached = latest.attachments.all() if latest.pk else ()

    def save(data: dict[str, Any]) -> HttpResponse | None:
        draft = protocols.draft_protocol(comparison, **data, by=request.user)
        if "keep" in request.POST:
            messages.success(request, "Saved, and not yet published.")
            return redirect(comparison.url("protocol_version", draft.version))
        published = protocols.publish_protocol(comparison, by=request.user)
        messages.success(request, f"Version {published.version} of the protocol is published.")
        return None

    return act_in(
        comparison,
        request,
        ProtocolForm(
            *posted(request),
            initial=initial,
            comparison=comparison,
            amends=amends,
            attached=attached,
        ),
        save,
        title="Amend the protocol" if amends else "Write the protocol",
        intro="A published version never changes. Amending it makes a new version, and tells the "
        "participants. The measurands and dates are on the overview.",
        button="Publish",
        other_button=("keep", "Save without publishing"),
        template="comparisons/protocols/edit.html",
        returned=protocols.returned(comparison),
    )


def authorise(request: Request, comparison_id: int) -> HttpResponse:
    comparison = permitted(request, comparison_id, Permission.CHAIR)
    text = _text(comparison.protocol)
    return act_in(
        comparison,
        request,
        None,
        lambda _: protocols.authorise(comparison, by=request.user),
        title=f"Authorise {comparison}",
        consequences=["The coordinator can then send the call for participation."],
        blocked=protocols.why_not_authorise(comparison),
        button="Authorise",
        done="The comparison is authorised.",
        template="comparisons/protocols/authorise.html",
        returned=protocols.returned(comparison),
        **text,
    )


def return_protocol(request: Request, comparison_id: int) -> HttpResponse:
    comparison = permitted(request, comparison_id, Permission.CHAIR)
    in_force = comparison.protocol
    return act_in(
        comparison,
        request,
        ReturnForm(*posted(request), initial={"version": in_force and in_force.version}),
        lambda data: protocols.return_protocol(comparison, **data, by=request.user),
        title="Return the protocol",
        consequences=[
            "The coordinators are told. You are asked again when they publish a new version."
        ],
        blocked=protocols.why_not_return(comparison),
        button="Return the protocol",
        done="The protocol has been returned, and the coordinators have been told.",
    )
