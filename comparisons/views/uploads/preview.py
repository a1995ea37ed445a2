"""The shape of every upload: read, show what was read, and store only what was shown."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from comparisons.actions import Refused
from comparisons.actions.attachments import Upload
from comparisons.forms.uploads import SourceForm
from comparisons.intake import Answers, InputError, Reading, Submitted
from comparisons.intake.files.encodings import CODE_PAGES
from comparisons.views.base import posted

MOST_ROWS_SHOWN = 500
MOST_ROWS_TRIED = 200  # a trial holds the lock for as long as storing would


@dataclass(frozen=True)
class Look:
    """What was read, how to store it, and more for the template."""

    reading: Reading[Any] | Submitted
    store: Callable[[], HttpResponse]
    context: dict[str, Any] = field(default_factory=dict)
    basis: str = ""  # anything else which, if it changes, calls for another look


Reader = Callable[[Upload, Answers, dict[str, Any]], Look]


def preview(
    request: HttpRequest,
    read: Reader,
    form: forms.Form | None = None,
    *,
    template: str,
    done: str = "",
    **page: Any,
) -> HttpResponse:
    """`read` gets the file, the user's answers, and what was typed into `form`.

    The template understands `title`, `intro`, `button`, `back`, `comparison`, `consequences`,
    `example` (a small table as text) and `blocked`.
    """
    source = SourceForm(*posted(request))
    form = forms.Form(*posted(request)) if form is None else form
    if source.is_valid():
        if form.is_valid() and (response := _look(request, read, source, form, page)):
            if done:
                messages.success(request, done)
            return response
        page |= source.answering.context(page.get("error") or page.get("reading"))
    page["layout"] = "comparisons/base.html" if page.get("comparison") else "base.html"
    page |= {"source": source, "form": form, "code_pages": list(CODE_PAGES.items())}
    return render(request, template, page)


def _look(
    request: HttpRequest, read: Reader, source: SourceForm, form: forms.Form, page: dict[str, Any]
) -> HttpResponse | None:
    """Store if that was asked for. Otherwise add to the page what was read, or what is wrong."""
    try:
        look = read(source.upload, source.answering.answers, form.cleaned_data)
        reading = look.reading
        figures = reading.content if isinstance(reading, Submitted) else reading.rows
        shown = hashlib.sha256(repr((figures, look.basis)).encode()).hexdigest()
        page |= look.context | {"reading": reading}
        if isinstance(reading, Reading):
            page["rows"] = reading.rows[:MOST_ROWS_SHOWN]
        wanted = "store" in request.POST
        if wanted and request.POST.get("shown") == shown:
            with transaction.atomic():
                return look.store()
        if isinstance(reading, Submitted) or len(reading.rows) <= MOST_ROWS_TRIED:
            with transaction.atomic():  # a trial, so that a refusal shows before the user confirms
                look.store()
                transaction.set_rollback(True)
        page |= {"shown": shown, "look_again": wanted}
    except InputError as error:
        if not error.columns and "reading" in page:
            error.columns = page["reading"].columns
        page["error"] = error
    except Refused as refusal:
        form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))
    return None
