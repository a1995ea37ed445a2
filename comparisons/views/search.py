"""One search over the comparisons, institutes and measurands that the reader may see."""

from django.http import HttpResponse
from django.shortcuts import render

from comparisons import access
from comparisons.intake import name_key
from comparisons.models import Institute, Measurand
from comparisons.views.base import Request

_MOST = 50  # of each kind


def search(request: Request) -> HttpResponse:
    typed = request.GET.get("q", "")[:200]
    words = name_key(typed).split()

    def fits(*texts: str) -> bool:
        """Compared here, since SQLite folds the case of ASCII letters only."""
        text = name_key(" ".join(texts))
        return bool(words) and all(word in text for word in words)

    inside = set(access.comparisons(request.user).values_list("pk", flat=True))
    seen = access.comparisons(request.user) | access.public_comparisons()
    comparisons = [each for each in seen if fits(each.code, each.pilot_code, each.title)]
    measurands = Measurand.objects.filter(comparison__in=seen).select_related("comparison")
    context = {
        "typed": typed,
        "inside": inside,
        "comparisons": comparisons[:_MOST],
        "measurands": [each for each in measurands if fits(each.name)][:_MOST],
        "institutes": [i for i in Institute.objects.all() if fits(i.acronym, i.name, i.country)][
            :_MOST
        ],
    }
    return render(request, "comparisons/search/results.html", context)
