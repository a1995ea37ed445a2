"""The coordinators' pages: the working copy, its prose and claims, and issuing it."""

from collections.abc import Callable, Iterator
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from comparisons.agenda import Step
from comparisons.common.wording import listed
from comparisons.models import Comparison, Stage
from comparisons.views.base import Request, act_in, posted
from reports.actions import issuing, writing
from reports.compose.composition import AUTHORS, read_authors
from reports.compose.editor_outline import Outline
from reports.compose.sections.claims import capability_matrix
from reports.document import Items, Paragraph, join, plain
from reports.document.prose import Prose, parsed_ahead, read_typed
from reports.document.prose_limits import TYPED_CHARACTERS
from reports.drafts import version_access
from reports.drafts.open_matters import open_matters
from reports.drafts.review_status import ReviewStatus
from reports.drafts.working_copy import WorkingReport
from reports.forms.review import ClaimForm, ErratumForm, IssueForm, PassageForm
from reports.models import Version
from reports.render.web import prose_html, table_html
from reports.views.review.pagination import Pages
from reports.views.review.printed_files import working_files_of


def _working(request: Request, comparison_id: int) -> WorkingReport:
    return WorkingReport.cached(
        version_access.get_writable(request.user, comparison_id), request.user
    )


def next_issues(working: WorkingReport) -> list[Step]:
    """What can be issued at this stage, with the likeliest first."""
    comparison = working.comparison

    def step(title: str, route: str, detail: str, blocked: str) -> Step:
        return Step(title, comparison.url(route), detail, blocked=blocked)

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
    working = _working(request, comparison_id)
    review = ReviewStatus(working.comparison)
    pages, problems, empty = working.cache.until_document_changes(
        "copy", lambda: _laid_out(working), large=True
    )
    context = pages.context(request.GET.get("at", "")) | {
        "comparison": working.comparison,
        "working": working,
        "editing": True,
        "issues": next_issues(working),
        "files": working_files_of(working.comparison),
        "problems": problems,
        "empty": empty,
        "open_threads": version_access.open_threads(working.user, working.comparison),
        "objections": review.objections if review.under_review(Version.Stage.A) else [],
        "returns": review.returns if review.under_review(Version.Stage.B) else [],
    }
    return render(request, "reports/review/working_copy.html", context)


def _laid_out(working: WorkingReport) -> tuple[Pages, list[str], dict[str, str]]:
    """With the empty sections, apart from those of each measurand and each participant."""
    pages = Pages.of(working.document())
    empty = {
        key: title
        for key, title in working.outline.titles.items()
        if key not in pages.page_of
        and key != AUTHORS
        and "--" not in key
        and not key.startswith("procedure-")
    }
    return pages, working.composition.problems, empty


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
        back=working.comparison.url("working_copy"),
        template="reports/review/refresh.html",
        changes=working.changes(),
    )


def edit_section(request: Request, comparison_id: int, key: str) -> HttpResponse:
    working = _working(request, comparison_id)
    comparison, outline = working.comparison, working.outline
    if key not in outline.titles:
        raise Http404
    saved = working.passages.get(key)
    current = {"text": outline.texts[key], "revision": saved.revision if saved else 0}
    typed = request.POST.get("text", outline.texts[key])[:TYPED_CHARACTERS]
    beside: dict[str, str] = {}  # another text to copy from, by its label
    if "restart" in request.POST:
        beside["Your text before, to copy from"] = typed
        typed = outline.starting_texts[key]
    preview = _preview(outline, key, typed)
    if request.headers.get("HX-Request"):
        return render(request, "reports/review/preview.html", preview)
    if "preview" in request.POST or "restart" in request.POST:
        form = PassageForm(initial={"text": typed, "revision": request.POST.get("revision")})
    else:
        form = PassageForm(*posted(request), initial=current)

    offered = outline.offered()

    def save(data: dict[str, Any]) -> None:
        try:
            writing.write(comparison, key, **data, by=request.user)
        except writing.EditedMeanwhile:
            # Now that the editor is shown the other text, saving again replaces it knowingly.
            beside["The text that was saved meanwhile"] = outline.texts[key]
            form.data = {"text": data["text"], "revision": current["revision"]}
            raise

    return act_in(
        comparison,
        request,
        form,
        save,
        title=outline.titles[key],
        button="Save",
        back=f"{comparison.url('working_copy')}?at={key}#{key}",
        template="reports/review/edit.html",
        atomic=False,
        of_authors=key == AUTHORS,
        beside=beside,
        open_threads=version_access.open_threads(working.user, working.comparison),
        citations={name: plain(outline.citations[name]) for name in offered},
        more_citations=len(offered) < len(outline.citations),
        **preview,
    )


def _preview(outline: Outline, key: str, text: str) -> dict[str, Any]:
    if key == AUTHORS:
        lines = (f"{each.name} ({each.institute or 'no institute'})" for each in read_authors(text))
        prose = Prose((Items(tuple((Paragraph(join(line)),) for line in lines)),), ())
    else:
        prose = read_typed(text, outline.citations)
    return {"preview": prose_html(prose.blocks), "problems": prose.problems}


def claims(request: Request, comparison_id: int) -> HttpResponse:
    working = _working(request, comparison_id)
    comparison = working.comparison
    known, pilot = working.claims(), comparison.kind == Comparison.Kind.PILOT
    return act_in(
        comparison,
        request,
        ClaimForm(*posted(request)),
        lambda data: writing.add_claim(comparison, **data, by=request.user),
        title="How far the light shines",
        intro="Say which calibration and measurement capabilities this comparison supports.",
        blocked="A pilot study supports no CMC claims." if pilot else "",
        button="Add the claim",
        back=comparison.url("claims"),
        no_way_back=True,
        template="reports/review/claims.html",
        matrix=table_html(capability_matrix(known, comparison.code)) if known else "",
        analyte_groups=sorted({each.analyte_group for each in known}),
        matrix_types=sorted({each.matrix_type for each in known}),
    )


def remove_claim(request: Request, comparison_id: int, claim_id: int) -> HttpResponse:
    comparison = version_access.get_writable(request.user, comparison_id)
    claim = get_object_or_404(comparison.claims, pk=claim_id)
    return act_in(
        comparison,
        request,
        None,
        lambda _: writing.remove_claim(claim, by=request.user),
        title=f"Remove the claim for {claim}",
        intro="Versions that have been issued keep it.",
        button="Remove the claim",
        back=comparison.url("claims"),
    )


def _issue(
    request: Request, working: WorkingReport, form: Any, issue: Callable[..., Version], **page: Any
) -> HttpResponse:
    def perform(data: dict[str, Any]) -> HttpResponse:
        with parsed_ahead(each.text for each in working.passages.values()):
            return redirect(issue(working.comparison, **data, by=request.user))

    return act_in(
        working.comparison,
        request,
        form(*posted(request)),
        perform,
        atomic=False,
        back=working.comparison.url("working_copy"),
        button=page["title"],
        done="The version has been issued, and its readers have been told.",
        still_open=None if page["blocked"] else open_matters(request.user, working.comparison),
        **page,
    )


_FROZEN = (
    "The text and the numbers are frozen as a new version, which never changes. Open comments "
    "carry over to it, for those who can see them now."
)


def _guests_among_authors(working: WorkingReport) -> Iterator[str]:
    """Draft B drops them from the list by itself only while nobody has edited it."""
    edited = working.passages.get(AUTHORS)
    if working.comparison.pilot_code and edited and not edited.starting_text:
        guests = {each.acronym.casefold() for each in working.live.participants if each.pilot_only}
        for author in read_authors(edited.text):
            if author.institute.casefold() in guests:
                yield (
                    f"Your list of authors names {author.name} of {author.institute}, which took "
                    "part only in the pilot study. The name will be published."
                )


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
        consequences=consequences,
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
        *_guests_among_authors(working),
    ]
    return _issue(
        request,
        working,
        IssueForm,
        issuing.issue_draft_b,
        title="Issue Draft B",
        consequences=consequences,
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
