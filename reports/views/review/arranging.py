"""The coordinators' pages for the order of the report, and for what it shows."""

from collections.abc import Callable, Iterator
from typing import Any
from urllib.parse import quote

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from comparisons.actions import Refused
from comparisons.views.base import Request, act_in, posted
from reports.actions import arranging
from reports.compose.arrangement import TOP
from reports.compose.editor_outline import Entry, Outline
from reports.drafts.working_copy import WorkingReport
from reports.forms.arranging import MoveForm, SectionForm
from reports.views.review.writing import writable

# With more, the page lists the chapters and opens one section at a time.
MOST_ROWS = 1000

_STEPS: dict[str, tuple[Callable[..., None], dict[str, bool]]] = {
    "up": (arranging.shift_section, {"earlier": True}),
    "down": (arranging.shift_section, {"earlier": False}),
    "hide": (arranging.set_hidden, {"hidden": True}),
    "show": (arranging.set_hidden, {"hidden": False}),
}


def arrangement(request: Request, comparison_id: int) -> HttpResponse:
    working = writable(request, comparison_id)
    if step := next((name for name in _STEPS if name in request.POST), None):
        (action, options), key = _STEPS[step], request.POST[step]
        try:
            action(working.comparison, key, **options, by=request.user)
        except Refused as refusal:
            messages.error(request, str(refusal))
            return redirect(request.get_full_path())
        return redirect(_row(working, key))
    outline, at = working.outline, request.GET.get("at", "")
    entries = outline.entries
    folded = len(entries) > MOST_ROWS
    shown = list(_unfolded(outline, TOP, _way_to(outline, at)) if folded else entries.values())
    context = {
        "comparison": working.comparison,
        "rows": [(each, each.depth or entries[each.parent].depth + 1) for each in shown],
        "folded": folded,
    }
    return render(request, "reports/review/arrangement.html", context)


def _way_to(outline: Outline, key: str) -> set[str]:
    entry = outline.entries.get(key)
    return {key} | _way_to(outline, entry.parent) if entry else set()


def _unfolded(outline: Outline, section: str, opened: set[str]) -> Iterator[Entry]:
    for each in outline.inside(section):
        yield each
        if each.key in opened:
            yield from _unfolded(outline, each.key, opened)


def _row(working: WorkingReport, key: str = "") -> str:
    return f"{working.comparison.url('arrangement')}?at={quote(key)}#{quote(key)}"


def _entry(working: WorkingReport, key: str, *, section: bool) -> Entry:
    entry = working.outline.entries.get(key)
    if entry is None or (entry.kind == "section") != section:
        raise Http404
    return entry


def add_section(request: Request, comparison_id: int) -> HttpResponse:
    working = writable(request, comparison_id)
    comparison = working.comparison

    def add(data: dict[str, Any]) -> HttpResponse:
        key = arranging.add_section(comparison, **data, by=request.user)
        return redirect(comparison.url("edit_section", key))

    return act_in(
        comparison,
        request,
        SectionForm(*posted(request), outline=working.outline),
        add,
        title="Add a section or an appendix",
        intro="You write its text next. It is printed once it holds something.",
        button="Add the section",
        back=_row(working),
        atomic=False,
    )


def change_section(request: Request, comparison_id: int, key: str) -> HttpResponse:
    working = writable(request, comparison_id)
    entry = _entry(working, key, section=True)
    now = {"title": entry.title, "parent": entry.parent, "numbering": entry.numbering}
    return act_in(
        working.comparison,
        request,
        SectionForm(*posted(request), outline=working.outline, initial=now),
        lambda data: arranging.change_section(working.comparison, key, **data, by=request.user),
        title=f"Rename or move “{entry.title}”",
        intro=f"Its usual title is “{entry.generated[0]}”." if entry.generated else "",
        button="Save",
        back=_row(working, key),
        atomic=False,
    )


def remove_section(request: Request, comparison_id: int, key: str) -> HttpResponse:
    working = writable(request, comparison_id)
    return act_in(
        working.comparison,
        request,
        None,
        lambda _: arranging.remove_section(working.comparison, key, by=request.user),
        title=f"Remove “{_entry(working, key, section=True).title}”",
        consequences=[
            "Its text goes with it. To keep the text, hide the section instead.",
            "Tables, figures and sections that were moved into it return to their usual places.",
            "Versions that have been issued keep it.",
        ],
        button="Remove the section",
        back=_row(working),
        atomic=False,
    )


def move_element(request: Request, comparison_id: int, key: str) -> HttpResponse:
    working = writable(request, comparison_id)
    entry = _entry(working, key, section=False)
    return act_in(
        working.comparison,
        request,
        MoveForm(*posted(request), outline=working.outline, initial={"section": entry.parent}),
        lambda data: arranging.move_element(working.comparison, key, **data, by=request.user),
        title=f"Move this {entry.kind}",
        intro=entry.label,
        button="Move it",
        back=_row(working, key),
        atomic=False,
    )


def restore_arrangement(request: Request, comparison_id: int) -> HttpResponse:
    working = writable(request, comparison_id)
    return act_in(
        working.comparison,
        request,
        None,
        lambda _: arranging.restore_arrangement(working.comparison, by=request.user),
        title="Restore the usual arrangement",
        consequences=[
            "Each generated section, table and figure gets its usual title and place again.",
            "None of them stays hidden.",
            "Your text, your captions and the sections that you added are kept.",
        ],
        button="Restore it",
        back=_row(working),
        atomic=False,
    )
