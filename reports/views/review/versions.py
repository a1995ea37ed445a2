"""Reading an issued version, and comparing two."""

from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

from comparisons import access
from comparisons.common.garbage import not_collecting
from comparisons.common.page_cache import remember
from comparisons.models import Institute, Stage, User
from reports.document.difference import differences
from reports.drafts import number_changes, version_access
from reports.drafts.corrected_claims import corrected_claims
from reports.drafts.review_status import ReviewStatus
from reports.drafts.working_copy import WorkingReport
from reports.models import Version
from reports.views.review.pagination import Pages, Piece
from reports.views.review.printed_files import files_of

View = Callable[..., HttpResponseBase]
# All who are asked to read a draft may open it together, and each would hold it all in memory.
_reading = Lock()


def of_a_version(view: View) -> View:
    """Load the version for its reader. A final report needs no signing in; any draft does."""

    @login_not_required
    @wraps(view)
    def load(request: HttpRequest, comparison_id: int, label: str, **more: Any) -> HttpResponseBase:
        if not label.startswith(Version.Stage.FINAL) and not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        return view(request, version_access.get_version(request.user, comparison_id, label), **more)

    return load


def around(request: HttpRequest, shown: Version) -> dict[str, Any]:
    """The frame of a version's pages. Outsiders get none of the comparison's own tabs."""
    inside = access.may_open(request.user, shown.comparison)
    return {
        "version": shown,
        "comparison": shown.comparison,
        "inside": inside,
        "layout": "comparisons/base.html" if inside and not shown.is_final else "base.html",
        "superseded_by": shown.superseded_by,
    }


def _page(request: HttpRequest, shown: Version) -> dict[str, Any]:
    def lay_out() -> list[Piece]:
        keys = {key for key, page in pages.page_of.items() if page == number}
        return pages.pieces(shown.to_read(keys), number)

    with _reading, not_collecting():
        pages = remember(["pages", shown.digest], lambda: Pages.of(shown.layout()))
        number = pages.holding(request.GET.get("at", ""))
        pieces = remember(["page", shown.digest, number], lay_out)
    return pages.context(number, pieces, version_access.threads_on(request.user, shown))


@of_a_version
def version(request: HttpRequest, shown: Version) -> HttpResponse:
    user, comparison = request.user, shown.comparison
    readable = list(version_access.versions(user, comparison))
    context = around(request, shown) | _page(request, shown)
    context |= {
        "files": files_of(shown, user),
        "corrected_claims": corrected_claims(user, comparison),
        "others": [each for each in readable if each != shown],
        "later": None if shown.is_final or readable[-1] == shown else readable[-1],
        "institutes": lambda: Institute.objects.filter(pk__in=shown.support["institutes"]),
        "reviewing": not shown.is_final,
        "commenting": not shown.is_final and comparison.stage != Stage.ABANDONED,
    }
    if isinstance(user, User) and not shown.is_final:
        held, review = access.roles(user, comparison), ReviewStatus(comparison)
        current = review.under_review(Version.Stage(shown.stage)) == shown
        if current and access.sees_all_results(user, comparison):
            context["outdated"] = number_changes.since(
                shown, WorkingReport.cached(comparison, user)
            )
        own = held.participant
        if review.under_review(Version.Stage.A) == shown and own and own.takes_part:
            context |= {"asked": own, "verdict": review.verdict_of(own)}
        context["chairing"] = held.chair and review.under_review(Version.Stage.B) == shown
    return render(request, "reports/review/version.html", context)


@of_a_version
def compare(request: HttpRequest, shown: Version) -> HttpResponse:
    """With the version named in `?with=`, or else with the one before."""
    others = [
        each for each in version_access.versions(request.user, shown.comparison) if each != shown
    ]
    context = around(request, shown) | {"others": others}
    if asked := request.GET.get("with"):
        other = next((each for each in others if each.label == asked), None)
        if other is None:
            raise Http404
    else:
        earlier = [each for each in others if each.pk < shown.pk]
        other = earlier[-1] if earlier else next(iter(others), None)
    if other:
        old, new = sorted([other, shown], key=lambda each: each.pk)
        context |= {"other": other} | changes_between(old, new)
    return render(request, "reports/review/compare.html", context)


def changes_between(old: Version, new: Version) -> dict[str, Any]:
    """For `reports/review/changes.html`."""
    key: list[object] = ["differences", old.digest, new.digest]
    changes = remember(key, lambda: differences(old.to_read(), new.to_read()), large=True)
    same_numbers = not number_changes.between(old, new)
    return {"old": old, "new": new, "changes": changes, "same_numbers": same_numbers}
