"""The shape of a view: load through `access`, call one action, render."""

from collections.abc import Callable
from contextlib import nullcontext
from io import BytesIO
from typing import IO, Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import Refused
from comparisons.forms.attachments import AttachingForm
from comparisons.models import Comparison, Participant, User


class Request(HttpRequest):
    """A request that has passed the sign-in middleware."""

    user: User


def posted(request: HttpRequest) -> tuple[Any, Any]:
    """The first two arguments of a form."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def coordinated(request: Request, comparison_id: int) -> Comparison:
    return permitted(request, comparison_id, Permission.COORDINATE)


def permitted(request: Request, comparison_id: int, permission: Permission) -> Comparison:
    comparison = access.get_comparison(request.user, comparison_id)
    access.require(request.user, permission, comparison)
    return comparison


def coordinated_participant(
    request: Request, comparison_id: int, participant_id: int
) -> Participant:
    participant = access.get_participant(request.user, comparison_id, participant_id)
    access.require(request.user, Permission.COORDINATE, participant.comparison)
    return participant


def represented(request: Request, comparison_id: int, participant_id: int) -> Participant:
    """The user's own institute, or one for which they may act as coordinator."""
    participant = access.get_participant(request.user, comparison_id, participant_id)
    access.require_own_or_coordinator(request.user, participant)
    return participant


def with_bottles(comparison: Comparison) -> Comparison:
    """For the pages of bottles and of their material, which some patterns do not have."""
    if not comparison.has_bottles:
        raise Http404
    return comparison


def act(
    request: HttpRequest,
    form: forms.BaseForm | None,
    perform: Callable[[dict[str, Any]], object],
    *,
    title: str,
    button: str,
    back: str,
    done: str | Callable[[Any], str] = "",
    template: str = "form.html",
    atomic: bool = True,
    when_shown: Callable[[], dict[str, Any]] = dict,
    **context: Any,
) -> HttpResponse:
    """Show a form, or with None a plain confirmation, and call `perform` with what was sent.

    A refusal undoes all that `perform` did, and shows the form again as it was typed. Success
    leads `back`, unless `perform` returns a response. `done` is what the user is then told, or a
    function that says it from what `perform` returned. The template understands `comparison`,
    `intro`, the lists `consequences` and `still_open`, and `blocked` (why it cannot be done yet).

    Without `atomic`, `perform` may do slow work before its one action takes the lock.
    `when_shown` gives the part of the context that would be wasted on a step that succeeds.
    """
    form = forms.Form(*posted(request)) if form is None else form
    attaching = form if isinstance(form, AttachingForm) else None
    if attaching and isinstance(request.user, User):
        attaching.chosen_by(request.user, request.path)
    if form.is_valid():
        try:
            with transaction.atomic() if atomic else nullcontext():
                outcome = perform(form.cleaned_data)
        except Refused as refusal:
            form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))
        else:
            if attaching:
                attaching.release_files()
            if done:
                messages.success(request, done(outcome) if callable(done) else done)
            return outcome if isinstance(outcome, HttpResponse) else redirect(back)
    if attaching:
        attaching.hold_files()
    context |= when_shown()
    context |= {"form": form, "title": title, "button": button, "back": back}
    context["layout"] = "comparisons/base.html" if context.get("comparison") else "base.html"
    return render(request, template, context)


def act_on(
    participant: Participant,
    request: HttpRequest,
    form: forms.BaseForm | None,
    perform: Callable[[dict[str, Any]], object],
    **page: Any,
) -> HttpResponse:
    """`act`, leading back to the participant's page."""
    page.setdefault("back", participant.get_absolute_url())
    return act_in(participant.comparison, request, form, perform, participant=participant, **page)


def act_in(
    comparison: Comparison,
    request: HttpRequest,
    form: forms.BaseForm | None,
    perform: Callable[[dict[str, Any]], object],
    **page: Any,
) -> HttpResponse:
    """`act`, leading back to the comparison's overview."""
    page.setdefault("back", comparison.get_absolute_url())
    return act(request, form, perform, comparison=comparison, **page)


def download(
    data: bytes | IO[bytes], name: str, content_type: str = "application/octet-stream"
) -> FileResponse:
    """Always as a download: a user's file must never open as a page of this site."""
    name = "".join(c if c.isprintable() and c not in '/\\"' else "_" for c in name)
    file = BytesIO(data) if isinstance(data, bytes) else data
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=name, content_type=content_type)
