"""Where a review stands, and the decisions that move it on."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from comparisons import access
from comparisons.access import Permission
from comparisons.access.review import chaired_groups, may_write
from comparisons.common.wording import listed
from comparisons.forms.base import ReasonForm
from comparisons.models import AFTER_DISCLOSURE, Comparison, Stage, User
from comparisons.views.base import Request, act_in, posted
from reports.actions import approval, issuing_job, reminders
from reports.agenda.review import waiting_for_chair
from reports.drafts import number_changes, version_access
from reports.drafts.corrected_claims import corrected_claims
from reports.drafts.open_matters import open_matters
from reports.drafts.report_size import is_large
from reports.drafts.review_status import ReviewStatus
from reports.drafts.working_copy import WorkingReport
from reports.forms.review import ChairForm, VerdictForm
from reports.models import Issuing, Version
from reports.views.review.issuing import DECIDED, as_last_typed
from reports.views.review.versions import changes_between
from reports.views.review.writing import next_issues

A, B = Version.Stage.A, Version.Stage.B


def review(request: Request, comparison_id: int) -> HttpResponse:
    user = request.user
    comparison = access.get_comparison(user, comparison_id)
    writes = may_write(user, comparison)
    context = _review_context(user, comparison)
    if not (writes or context["versions"]):
        raise Http404
    context["issuing"] = version_access.unfinished_issuing(user, comparison)
    if writes:
        context["issues"] = next_issues(context["working"])
        context["large"] = is_large(comparison)
        context["silent"] = list(reminders.silent(context["review"]))
        context["corrected_claims"] = corrected_claims(user, comparison)
    return render(request, "reports/review/review.html", context)


def remind(request: Request, comparison_id: int) -> HttpResponse:
    comparison = version_access.get_writable(request.user, comparison_id)
    silent = listed(reminders.silent(ReviewStatus(comparison)))
    return act_in(
        comparison,
        request,
        None,
        lambda _: reminders.remind_the_silent(comparison, by=request.user),
        title="Remind those who have not answered",
        intro=silent and f"The reminder goes to {silent}.",
        blocked="" if silent else "There is nobody to remind.",
        button="Send the reminder",
        done=lambda reminded: f"A reminder has gone to {listed(reminded)}.",
        back=comparison.url("review"),
    )


def chair_review(request: Request) -> HttpResponse:
    user = request.user
    groups = user.memberships.filter(is_chair=True).values("group")
    chaired = access.comparisons(user).filter(groups__in=groups, stage__in=AFTER_DISCLOSURE)
    waiting, others = [], []
    for comparison in chaired.distinct():
        status = ReviewStatus(comparison)
        if asked := waiting_for_chair(user, status):
            shown = {"ask": asked, "still_open": open_matters(user, comparison)}
            waiting.append(_review_context(user, comparison) | _changes(user, status) | shown)
        elif not (status.latest and status.latest.is_final):
            others.append(status)
    return render(request, "reports/review/chair.html", {"waiting": waiting, "others": others})


def _review_context(user: User, comparison: Comparison) -> dict[str, Any]:
    versions = list(version_access.versions(user, comparison))
    context: dict[str, Any] = {
        "comparison": comparison,
        "versions": versions[::-1],
        "held": access.roles(user, comparison),
        "open_threads": version_access.open_threads(user, comparison),
    }
    if access.sees_all_results(user, comparison):
        status, working = ReviewStatus(comparison), WorkingReport.cached(comparison, user)
        latest, draft_a = status.latest, status.last(A)
        context |= {
            "review": status,
            "working": working,
            "last_a": draft_a,
            "last_b": status.last(B),
            "draft_a": status.under_review(A),
            "draft_b": status.under_review(B),
            "changed": latest and number_changes.since(latest, working),
            "void": draft_a
            and comparison.stage != Stage.FINAL
            and number_changes.since(draft_a, working),
        }
    return context


def _changes(user: User, status: ReviewStatus) -> dict[str, Any]:
    """Since the last version that this chair decided on or published, or else the one before."""
    *earlier, latest = status.versions
    decided = status.comparison.versions.filter(rulings__by=user).exclude(pk=latest.pk).last()
    if (final := status.last(Version.Stage.FINAL)) and (not decided or final.pk > decided.pk):
        decided = final
    if old := decided or (earlier[-1] if earlier else None):
        return changes_between(old, latest)
    return {"new": latest}


def _decide(request: Request, version: Version, *args: Any, **page: Any) -> HttpResponse:
    back = reverse("review", args=[version.comparison_id])
    return act_in(version.comparison, request, *args, back=back, atomic=False, **page)


def give_verdict(request: Request, comparison_id: int, label: str) -> HttpResponse:
    user = request.user
    version = version_access.get_version(user, comparison_id, label)
    own = access.roles(user, version.comparison).participant
    if not (own and own.takes_part):
        raise PermissionDenied("Only the participants approve Draft A.")
    return _decide(
        request,
        version,
        VerdictForm(*posted(request)),
        lambda data: approval.give_verdict(version, own, **data, by=user),
        title=f"Approve version {label}, or object",
        consequences=[
            f"You answer for {own}. The participants, coordinators and chairs see it.",
            "An approval holds for later versions too, unless their numbers change.",
            "You can change your answer until Draft B is issued.",
        ],
        blocked=approval.why_not_decide(version, A, WorkingReport.cached(version.comparison, user)),
        button="Send the answer",
        done="Your answer is on the record.",
    )


def _chaired(request: Request, comparison_id: int, label: str) -> Version:
    version = version_access.get_version(request.user, comparison_id, label)
    access.require(request.user, Permission.CHAIR, version.comparison)
    return version


def decide_to_go_on(request: Request, comparison_id: int, label: str) -> HttpResponse:
    version = _chaired(request, comparison_id, label)
    lacking = listed(ReviewStatus(version.comparison).not_approving) or "nobody"
    return _decide(
        request,
        version,
        ReasonForm(*posted(request)),
        lambda data: approval.decide_to_go_on(version, **data, by=request.user),
        title="Go on without every approval",
        consequences=[
            f"The coordinators can issue Draft B, although it is not approved by {lacking}.",
            "The participants are told, and read your reason.",
            "The decision lapses if the numbers change.",
        ],
        blocked=approval.why_not_decide(
            version, A, WorkingReport.cached(version.comparison, request.user)
        ),
        still_open=open_matters(request.user, version.comparison),
        button="Record the decision",
        done="The coordinators can now issue Draft B.",
    )


def rule_on_draft_b(request: Request, comparison_id: int, label: str) -> HttpResponse:
    user, version = request.user, _chaired(request, comparison_id, label)
    own = list(chaired_groups(user, version.comparison))
    status = ReviewStatus(version.comparison)
    others = [each for each in status.groups_not_approving if each not in own]
    when = f"Once the chair of {listed(others)} approves too" if others else "If you approve"
    consequences = [
        f"You decide for {listed(own)}.",
        f"{when}, this version becomes the final report. Anybody can then read it, with every "
        "result and the institutes' names, without signing in. That cannot be undone.",
        "Comments, correspondence, addresses and a parallel pilot study stay private.",
    ]
    if published := status.last(Version.Stage.FINAL):
        consequences.insert(
            2, f"This is an erratum. Version {published.label} will then be marked as superseded."
        )
    working = WorkingReport.cached(version.comparison, user)
    if hindrance := approval.why_not_publish(working):
        consequences.insert(0, f"For now you can only return it. {hindrance}")

    def rule(data: dict[str, Any]) -> HttpResponse | None:
        if data["approves"] and is_large(version.comparison):
            return redirect(issuing_job.start_approval(version, reason=data["reason"], by=user))
        final = approval.rule_on_draft_b(version, **data, by=user)
        messages.success(request, DECIDED)
        return redirect(final) if final else None

    typed = as_last_typed(request, version.comparison, Issuing.Step.APPROVAL)
    return _decide(
        request,
        version,
        ChairForm(*posted(request), initial=typed),
        rule,
        title=f"Approve version {label}, or return it",
        consequences=consequences,
        blocked=approval.why_not_decide(version, B, working),
        still_open=open_matters(user, version.comparison),
        button="Record the decision",
    )
