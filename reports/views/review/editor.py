"""Writing one passage, with its preview and what it can cite."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from comparisons.views.base import Request, act_in, posted
from reports.actions import writing
from reports.compose.composition import REFERENCES
from reports.compose.editor_outline import Outline
from reports.compose.typed_lists import AUTHORS, REFERENCE_LIST
from reports.document import Equation, Picture, Reference, Table, plain
from reports.document.digit_groups import grouped
from reports.document.markdown_syntax import placement
from reports.document.prose import Placement
from reports.document.prose_limits import TYPED_CHARACTERS
from reports.document.rewriting import rewritten_block
from reports.drafts import version_access
from reports.drafts.passages import read_passage
from reports.drafts.working_copy import WorkingReport
from reports.forms.review import PassageForm
from reports.render.web import prose_html
from reports.views.review.writing import writable

_NOT_YET_NUMBERED = {Table: "Table …", Picture: "Figure …", Equation: "(…)", Reference: "[…]"}


def edit_section(request: Request, comparison_id: int, key: str) -> HttpResponse:
    working = writable(request, comparison_id)
    comparison, outline = working.comparison, working.outline
    if key not in outline.titles:
        raise Http404
    saved, text = working.passages.get(key), outline.with_placements(key, outline.texts[key])
    current = {"text": text, "revision": saved.revision if saved else 0}
    typed = request.POST.get("text", text)[:TYPED_CHARACTERS].replace("\r\n", "\n")
    beside: dict[str, str] = {}  # another text to copy from, by its label
    if "restart" in request.POST:
        beside["Your text before, to copy from"] = typed
        typed = outline.suggested(key)
    preview = _preview(working, key, typed)
    if request.headers.get("HX-Request"):
        return render(request, "reports/review/preview.html", preview | {"comparison": comparison})
    if key in working.overtaken() and "restart" not in request.POST:
        beside["What is generated has changed since you wrote this. It is now"] = (
            outline.starting_texts[key]
        )
    if "preview" in request.POST or "restart" in request.POST:
        form = PassageForm(initial={"text": typed, "revision": request.POST.get("revision")})
    else:
        form = PassageForm(*posted(request), initial=current)

    def save(data: dict[str, Any]) -> None:
        try:
            writing.write(comparison, key, **data, by=request.user)
        except writing.EditedMeanwhile:
            # Now that the editor is shown the other text, saving again replaces it knowingly.
            beside["The text that was saved meanwhile"] = text
            form.data = {"text": data["text"], "revision": current["revision"]}
            raise

    entry = outline.entry_of(key)
    place = (entry.key if entry.kind != "text" else entry.parent) if entry else key
    place = quote(REFERENCES if key == REFERENCE_LIST else place)
    return act_in(
        comparison,
        request,
        form,
        save,
        title=outline.titles[key],
        button="Save",
        back=f"{comparison.url('working_copy')}?at={place}#{place}",
        template="reports/review/edit.html",
        atomic=False,
        kind=entry.kind if entry else key,
        beside=beside,
        open_threads=version_access.open_threads(working.user, working.comparison),
        offers={} if key == AUTHORS else _offers(working, key),
        more_citations=len(outline.offered) < len(outline.citations),
        **preview,
    )


def _preview(working: WorkingReport, key: str, text: str) -> dict[str, Any]:
    """Each item is HTML, or the entry of what a placement stands for."""
    outline, prose = working.outline, read_passage(working, key, text)
    items: list[dict[str, Any]] = []
    for block in prose.blocks:
        if isinstance(block, Placement):
            items += (
                [{"placed": outline.entries[block.key]}] if block.key in outline.entries else []
            )
            continue
        name, numbers = getattr(block, "key", ""), {}
        if name:
            number = outline.citations.get(f"see: {name.replace('prose-', f'{key}-text-', 1)}")
            numbers[name] = plain(number) if number else _NOT_YET_NUMBERED[type(block)]
        items.append({"html": prose_html([rewritten_block(block, grouped)], numbers)})
    return {"preview": items, "problems": prose.problems}


def _offers(working: WorkingReport, key: str) -> dict[str, str]:
    """As HTML, by heading. A large report has thousands, which are the same for every passage."""
    outline = working.outline
    offers = dict(working.until_edited("citable", lambda: _citable(outline)))
    if key in outline.entries and outline.entries[key].kind == "section":
        names = working.comparison.pictures.values_list("name", flat=True)
        offers["Your pictures"] = _listed([(f"![Its caption]({name})", name) for name in names])
        offers["Tables and figures to place here"] = working.until_edited(
            "placeable", lambda: _listed(list(_placeable(outline)))
        )
    return {heading: listed for heading, listed in offers.items() if listed}


def _listed(offers: list[tuple[str, str]]) -> str:
    """Each is what to type, and what it gives."""
    return render_to_string("reports/review/offers.html", {"listed": offers}) if offers else ""


def _citable(outline: Outline) -> dict[str, str]:
    values: list[tuple[str, str]] = []
    numbers: list[tuple[str, str]] = []
    references: list[tuple[str, str]] = []
    for name in outline.offered:
        gives = f"{plain(outline.citations[name])} {outline.meaning(name)}".strip()
        if name.startswith("see: reference-") and name[5:] not in outline.entries:
            references.append((f"[@{name.removeprefix('see: reference-')}]", gives))
        else:
            (numbers if name.startswith("see: ") else values).append((f"{{{{{name}}}}}", gives))
    return {
        "Live values": _listed(values),
        "Numbers of tables, figures, equations and sections": _listed(numbers),
        "References": _listed(references),
    }


def _placeable(outline: Outline) -> Iterator[tuple[str, str]]:
    offered = set(outline.offered)
    for each in (outline.entries[key] for key in outline.entries if f"see: {key}" in offered):
        if each.kind in ("table", "figure"):
            yield placement(each.key), each.label
