"""The coordinators' pages: the working copy, and issuing it."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from comparisons.access.shared_answers import until_written
from comparisons.agenda import Step
from comparisons.common.wording import listed
from comparisons.models import Stage
from comparisons.views.base import Request, act_in, posted
from reports.actions import issuing, issuing_job, writing
from reports.compose.typed_lists import AUTHORS, read_authors
from reports.drafts import version_access
from reports.drafts.open_matters import open_matters
from reports.drafts.report_size import is_large
from reports.drafts.review_status import ReviewStatus
from reports.drafts.working_copy import WorkingReport
from reports.forms.review import ErratumForm, IssueForm
from reports.models import Issuing, Version
from reports.views.review.issuing import ISSUED, as_last_typed
from reports.views.review.pagination import Pages
from reports.views.review.printed_files import working_files_of

_OF_ONE = re.compile("--|^procedure-")  # the sections of each measurand and each participant


def writable(request: Request, comparison_id: int) -> WorkingReport:
    return WorkingReport.cached(
        version_access.get_writable(request.user, comparison_id), request.user
    )


def next_issues(working: WorkingReport) -> list[Step]:
    """What can be issued at this stage, with the likeliest first."""
    key: list[object] = ["next issues", working.user.pk]
    return until_written(working.user, working.comparison, key, lambda: _next_issues(working))


def _next_issues(working: WorkingReport) -> list[Step]:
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
    working = writable(request, comparison_id)
    review = ReviewStatus(working.comparison)
    document = working.until_edited("document", working.to_read)
    pages = working.until_edited("pages", lambda: Pages.of(document))
    number, outline = pages.holding(request.GET.get("at", "")), working.outline
    pieces = working.until_edited("page", lambda: pages.pieces(document, number), number)
    exhibits = (each.key for each in pieces if each.kind in ("table", "figure"))
    context = pages.context(number, pieces) | {
        "comparison": working.comparison,
        "working": working,
        "editing": True,
        "issuing": version_access.unfinished_issuing(working.user, working.comparison),
        "issues": next_issues(working),
        "files": working_files_of(working.comparison),
        "problems": working.composition.problems,
        "empty": [e for e in outline.sections if e.state == "empty" and not _OF_ONE.search(e.key)],
        "captions": {key for key in exhibits if key in outline.entries},
        "overtaken": working.overtaken(),
        "reviewing": True,
        "open_threads": version_access.open_threads(working.user, working.comparison),
        "objections": review.objections if review.under_review(Version.Stage.A) else [],
        "returns": review.returns if review.under_review(Version.Stage.B) else [],
    }
    return render(request, "reports/review/working_copy.html", context)


def refresh(request: Request, comparison_id: int) -> HttpResponse:
    working = writable(request, comparison_id)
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
        atomic=False,
    )


def _still_open(working: WorkingReport) -> list[str]:
    overtaken = (
        f"{title}: what is generated has changed since you wrote your own text."
        for title in working.overtaken().values()
    )
    return [*open_matters(working.user, working.comparison), *overtaken]


def _issue(
    request: Request,
    working: WorkingReport,
    form: Any,
    step: Issuing.Step,
    at_once: Callable[..., Version],
    **page: Any,
) -> HttpResponse:
    comparison = working.comparison
    by_job = is_large(comparison)
    issue = partial(issuing_job.start_issuing, step=step) if by_job else at_once
    return act_in(
        comparison,
        request,
        form(*posted(request), initial=as_last_typed(request, comparison, step)),
        lambda data: redirect(issue(comparison, **data, by=request.user)),
        atomic=False,
        back=comparison.url("working_copy"),
        button=page["title"],
        done="" if by_job else ISSUED,
        still_open=None if page["blocked"] else _still_open(working),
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
    working = writable(request, comparison_id)
    consequences = [
        _FROZEN,
        "The participants and the chairs can read it and comment. Other members cannot.",
        "Each participant is asked to approve it. Earlier approvals hold if no number has changed.",
    ]
    return _issue(
        request,
        working,
        IssueForm,
        Issuing.Step.DRAFT_A,
        issuing.issue_draft_a,
        title="Issue Draft A",
        consequences=consequences,
        blocked=issuing.why_not_draft_a(working),
    )


def issue_draft_b(request: Request, comparison_id: int) -> HttpResponse:
    working = writable(request, comparison_id)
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
        Issuing.Step.DRAFT_B,
        issuing.issue_draft_b,
        title="Issue Draft B",
        consequences=consequences,
        blocked=issuing.why_not_draft_b(working),
    )


def propose_erratum(request: Request, comparison_id: int) -> HttpResponse:
    working = writable(request, comparison_id)
    consequences = [
        _FROZEN,
        "The participants and the working group can read it as a Draft B, and comment.",
        "Once the chairs approve it, it becomes the public final report. The present one stays "
        "readable, marked as superseded.",
        *_guests_among_authors(working),
    ]
    return _issue(
        request,
        working,
        ErratumForm,
        Issuing.Step.ERRATUM,
        issuing.propose_erratum,
        title="Propose an erratum",
        intro="Make the corrections first, in the results and in the working copy.",
        consequences=consequences,
        blocked=issuing.why_not_erratum(working),
    )
