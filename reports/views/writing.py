"""The coordinators' pages: the working copy, its prose and claims, and issuing it."""

from collections.abc import Callable, Iterator
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from comparisons.agenda import Step
from comparisons.models import Comparison, Stage
from comparisons.views.base import Request, act_in, posted
from comparisons.wording import counted, listed
from reports import reading
from reports.actions import issuing, writing
from reports.composition import AUTHORS, Composition, read_authors
from reports.document import Items, Paragraph, join, plain
from reports.document.prose import Prose, read_prose
from reports.forms.review import ClaimForm, ErratumForm, IssueForm, PassageForm
from reports.glance import Glance
from reports.kept import remember
from reports.models import Version
from reports.render.web import prose_html, table_html
from reports.sections.claims import capability_matrix
from reports.views.files import working_files_of
from reports.views.pages import Pages
from reports.working import Working


def _working(request: Request, comparison_id: int) -> Working:
    return Working(reading.get_writable(request.user, comparison_id), request.user)


def _url(name: str, comparison: Comparison) -> str:
    return reverse(name, args=[comparison.pk])


def next_issues(working: Working) -> list[Step]:
    """What can be issued at this stage, with the likeliest first."""
    comparison = working.comparison

    def step(title: str, route: str, detail: str, blocked: str) -> Step:
        return Step(title, _url(route, comparison), detail, blocked=blocked)

    if comparison.stage == Stage.FINAL:
        detail = "A new final version that states what changed. The chairs approve it first."
        return [
            step("Propose an erratum", "propose_erratum", detail, issuing.why_not_erratum(working))
        ]
    issued = list(comparison.versions.values_list("stage", flat=True))
    to_participants = f"As version A{issued.count('A') + 1}, for the participants to approve."
    to_group = f"As version B{issued.count('B') + 1}, for the working group."
    draft_a = step(
        "Issue Draft A", "issue_draft_a", to_participants, issuing.why_not_draft_a(working)
    )
    if not issued:
        return [draft_a]
    draft_b = step("Issue Draft B", "issue_draft_b", to_group, issuing.why_not_draft_b(working))
    return [draft_a, draft_b] if draft_b.blocked else [draft_b, draft_a]


def working_copy(request: Request, comparison_id: int) -> HttpResponse:
    working = Glance(reading.get_writable(request.user, comparison_id), request.user)
    pages, problems, empty = remember(["copy", *working.text_state], lambda: _laid_out(working))
    context = pages.context(request.GET.get("at", "")) | {
        "comparison": working.comparison,
        "working": working,
        "editing": True,
        "issues": next_issues(working),
        "files": working_files_of(working.comparison),
        "problems": problems,
        "empty": empty,
    }
    return render(request, "reports/review/working_copy.html", context)


def _laid_out(working: Working) -> tuple[Pages, list[str], dict[str, str]]:
    """With the empty sections, apart from those of each measurand and each participant."""
    pages, composition = Pages.of(working.document()), working.composition
    empty = {
        key: part.title
        for key, part in composition.parts.items()
        if key not in pages.page_of and "--" not in key and not key.startswith("procedure-")
    }
    return pages, composition.problems, empty


def refresh(request: Request, comparison_id: int) -> HttpResponse:
    working = _working(request, comparison_id)
    return act_in(
        working.comparison,
        request,
        None,
        lambda _: writing.refresh(working.comparison, by=request.user),
        title="Refresh the working copy",
        intro="Your text is kept, and the figures it cites follow. Check that it still holds.",
        blocked="" if working.out_of_date else "The working copy is up to date.",
        button="Refresh",
        done="The working copy is up to date.",
        back=_url("working_copy", working.comparison),
        template="reports/review/refresh.html",
        changes=working.changes(),
    )


def edit_section(request: Request, comparison_id: int, key: str) -> HttpResponse:
    working = _working(request, comparison_id)
    comparison, composition = working.comparison, working.composition
    if key != AUTHORS and key not in composition.parts:
        raise Http404
    saved = working.passages.get(key)
    current = {"text": composition.text(key), "revision": saved.revision if saved else 0}
    typed = request.POST.get("text", composition.text(key))[:50_000]
    if "restart" in request.POST:
        typed = composition.starting_text(key)
    preview = _preview(composition, key, typed)
    if request.headers.get("HX-Request"):
        return render(request, "reports/review/preview.html", preview)
    if "preview" in request.POST or "restart" in request.POST:
        form = PassageForm(initial={"text": typed, "revision": request.POST.get("revision")})
    else:
        form = PassageForm(*posted(request), initial=current)
    theirs: dict[str, str] = {}

    def save(data: dict[str, Any]) -> None:
        try:
            writing.write(comparison, key, **data, by=request.user)
        except writing.EditedMeanwhile:
            # Now that the editor is shown the other text, saving again replaces it knowingly.
            theirs["text"] = composition.text(key)
            form.data = {"text": data["text"], "revision": current["revision"]}
            raise

    return act_in(
        comparison,
        request,
        form,
        save,
        title="Authors" if key == AUTHORS else composition.parts[key].title,
        button="Save",
        back=f"{_url('working_copy', comparison)}?at={key}#{key}",
        template="reports/review/edit.html",
        of_authors=key == AUTHORS,
        theirs=theirs,
        citations={name: plain(text) for name, text in composition.citations.items()},
        **preview,
    )


def _preview(composition: Composition, key: str, text: str) -> dict[str, Any]:
    if key == AUTHORS:
        lines = (f"{each.name} ({each.institute or 'no institute'})" for each in read_authors(text))
        prose = Prose((Items(tuple((Paragraph(join(line)),) for line in lines)),), ())
    else:
        prose = read_prose(text, composition.citations)
    return {"preview": prose_html(prose.blocks), "problems": prose.problems}


def claims(request: Request, comparison_id: int) -> HttpResponse:
    working = _working(request, comparison_id)
    comparison = working.comparison
    known = [*working.live.earlier_claims, *working.live.claims]
    return act_in(
        comparison,
        request,
        ClaimForm(*posted(request)),
        lambda data: writing.add_claim(comparison, **data, by=request.user),
        title="How far the light shines",
        intro="Say which calibration and measurement capabilities this comparison supports.",
        blocked="" if working.live.supports_cmc else "A pilot study supports no CMC claims.",
        button="Add the claim",
        back=_url("claims", comparison),
        no_way_back=True,
        template="reports/review/claims.html",
        matrix=table_html(capability_matrix(known, comparison.code)) if known else "",
        analyte_groups=sorted({each.analyte_group for each in known}),
        matrix_types=sorted({each.matrix_type for each in known}),
    )


def remove_claim(request: Request, comparison_id: int, claim_id: int) -> HttpResponse:
    comparison = reading.get_writable(request.user, comparison_id)
    claim = get_object_or_404(comparison.claims, pk=claim_id)
    return act_in(
        comparison,
        request,
        None,
        lambda _: writing.remove_claim(claim, by=request.user),
        title=f"Remove the claim for {claim}",
        intro="Versions that have been issued keep it.",
        button="Remove the claim",
        back=_url("claims", comparison),
    )


def _issue(
    request: Request, working: Working, form: Any, issue: Callable[..., Version], **page: Any
) -> HttpResponse:
    return act_in(
        working.comparison,
        request,
        form(*posted(request)),
        lambda data: redirect(issue(working.comparison, **data, by=request.user)),
        back=_url("working_copy", working.comparison),
        button=page["title"],
        done="The version has been issued, and its readers have been told.",
        **page,
    )


_FROZEN = "The text and the numbers are frozen as a new version, which never changes."


def _loose_ends(working: Working) -> Iterator[str]:
    comparison = working.comparison
    if unresolved := reading.threads(working.user, comparison).filter(resolved_by=None).count():
        yield f"{counted(unresolved, 'comment')} still open will carry over to this version."
    if comparison.kind != Comparison.Kind.PILOT and not comparison.claims.exists():
        yield "No claim has been named under “How far the light shines”."


def issue_draft_a(request: Request, comparison_id: int) -> HttpResponse:
    working = _working(request, comparison_id)
    consequences = [
        _FROZEN,
        "The participants and the chairs can read it and comment. Other members cannot.",
        "Each participant is asked to approve it. Earlier approvals hold if no number has changed.",
    ]
    return _issue(
        request,
        working,
        IssueForm,
        issuing.issue_draft_a,
        title="Issue Draft A",
        consequences=[*consequences, *_loose_ends(working)],
        blocked=issuing.why_not_draft_a(working),
    )


def issue_draft_b(request: Request, comparison_id: int) -> HttpResponse:
    working = _working(request, comparison_id)
    consequences = [
        _FROZEN,
        f"Every member of {listed(working.comparison.groups.all())} can read it, with every result "
        "and the institutes' names. That cannot be undone.",
        "Members see neither Draft A, nor its comments, nor a parallel pilot study.",
        "Once the chairs approve it, it becomes the public final report as it stands.",
    ]
    return _issue(
        request,
        working,
        IssueForm,
        issuing.issue_draft_b,
        title="Issue Draft B",
        consequences=[*consequences, *_loose_ends(working)],
        blocked=issuing.why_not_draft_b(working),
    )


def propose_erratum(request: Request, comparison_id: int) -> HttpResponse:
    working = _working(request, comparison_id)
    consequences = [
        _FROZEN,
        "The participants and the working group can read it as a Draft B, and comment.",
        "Once the chairs approve it, it becomes the public final report. The present one stays "
        "readable, marked as superseded.",
    ]
    return _issue(
        request,
        working,
        ErratumForm,
        issuing.propose_erratum,
        title="Propose an erratum",
        intro="Make the corrections first, in the results and in the working copy.",
        consequences=consequences,
        blocked=issuing.why_not_erratum(working),
    )
