"""Commenting on a draft. The draft's page holds the same forms, and posts them here."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from comparisons.views.base import Request, act_in, posted
from reports.actions import comments
from reports.drafts import version_access
from reports.forms.review import CommentForm
from reports.models import Thread, Version


def comment(request: Request, comparison_id: int, label: str, key: str) -> HttpResponse:
    version = version_access.get_version(request.user, comparison_id, label)
    places = version_access.places(version)
    if key not in places:
        raise Http404

    def open_thread(data: dict[str, Any]) -> HttpResponse:
        thread = comments.open_thread(version, key, data["text"], by=request.user)
        return redirect(thread.url_in(version))

    return act_in(
        version.comparison,
        request,
        CommentForm(*posted(request)),
        open_thread,
        title=f"Comment on version {label}",
        intro=places[key],
        button="Send the comment",
        back=f"{version.get_absolute_url()}?at={key}#{key}",
        atomic=False,
    )


def answer(request: Request, comparison_id: int, thread_id: int) -> HttpResponse:
    thread = version_access.get_thread(request.user, comparison_id, thread_id)
    perform = comments.resolve if "resolve" in request.POST else comments.reply
    return act_in(
        thread.version.comparison,
        request,
        CommentForm(*posted(request)),
        lambda data: perform(thread, data["text"], by=request.user),
        title="Answer a comment",
        button="Reply",
        other_button=("resolve", "Resolve"),
        back=thread.url_in(_where_it_shows(request, thread)),
        template="reports/review/answer.html",
        thread=thread,
    )


def _where_it_shows(request: Request, thread: Thread) -> Version:
    drafts = version_access.versions(request.user, thread.version.comparison)
    return drafts.exclude(stage=Version.Stage.FINAL).last() or thread.version
