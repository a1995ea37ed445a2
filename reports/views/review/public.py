"""What anybody may read: finished comparisons, and the claims that they support."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from comparisons.models import Institute, WorkingGroup
from reports.compose.cmc_support import claims_in, history_figure, history_table, printed_does
from reports.compose.pattern_words import Words, words_for
from reports.compose.sections.claims import capability_matrix
from reports.drafts import version_access
from reports.models import Version
from reports.render.web import table_html
from reports.views.review.versions import around, of_a_version


@login_not_required
def index(request: HttpRequest) -> HttpResponse:
    finished = list(version_access.finished().prefetch_related("comparison__groups"))
    institutes = {each for version in finished for each in version.support["institutes"]}
    context = {
        "finished": finished,
        "groups": WorkingGroup.objects.filter(
            comparisons__in=[each.comparison for each in finished]
        ).distinct(),
        "institutes": Institute.objects.filter(pk__in=institutes),
    }
    return render(request, "reports/review/index.html", context)


@login_not_required
def latest(request: HttpRequest, comparison_id: int) -> HttpResponse:
    """The address to cite: it follows the errata."""
    return redirect(get_object_or_404(version_access.finished(), comparison=comparison_id))


@login_not_required
def capabilities(request: HttpRequest, group_id: int) -> HttpResponse:
    finished = list(version_access.finished().filter(comparison__groups=group_id))
    if not finished:
        raise Http404
    claims = (claim for each in finished for claim in claims_in(each.support))
    matrix = capability_matrix(claims, words=(words := _words(finished)))
    context = {
        "group": WorkingGroup.objects.get(pk=group_id),
        "finished": finished,
        "words": words,
        "matrix": table_html(matrix) if matrix.rows else "",
    }
    return render(request, "reports/review/capabilities.html", context)


@of_a_version
def institute(request: HttpRequest, version: Version, institute_id: int) -> HttpResponse:
    if not printed_does(version.support, institute_id):
        raise Http404
    context = around(request, version) | _history(institute_id, [version])
    return render(request, "reports/review/institute.html", context | {"plot": None})


@login_not_required
def history(request: HttpRequest, institute_id: int) -> HttpResponse:
    finished = version_access.finished().reverse()
    own = [each for each in finished if printed_does(each.support, institute_id)]
    if not own and getattr(request.user, "institute_id", None) != institute_id:
        raise Http404
    context = _history(institute_id, own) | {"layout": "base.html"}
    return render(request, "reports/review/institute.html", context)


def _words(versions: list[Version]) -> Words:
    return words_for(*(each.comparison.pattern for each in versions))


def _history(institute_id: int, versions: list[Version]) -> dict[str, Any]:
    shown = get_object_or_404(Institute, pk=institute_id)
    does = [row for each in versions for row in printed_does(each.support, institute_id)]
    return {
        "institute": shown,
        "versions": versions,
        "words": _words(versions),
        "table": table_html(history_table(shown.acronym, does)) if does else "",
        "plot": history_figure(shown.acronym, does),
    }
