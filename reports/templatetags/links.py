"""`{% parent_errata version %}` says that a follow-up's report rests on a corrected parent."""

from typing import Any

from django import template
from django.urls import reverse

from comparisons.models import Comparison, Publication
from reports.models import Version

register = template.Library()


@register.inclusion_tag("reports/evaluation/parent_errata.html")
def parent_errata(version: Version) -> dict[str, Any]:
    if version.comparison.kind != Comparison.Kind.FOLLOW_UP:
        return {}
    used = [each["link"]["basis"][1] for each in version.facts["measurands"] if each.get("link")]
    errata = set()
    for publication in Publication.objects.filter(pk__in=filter(None, used)):
        latest = publication.measurand.publications.defer("figures").last()
        if latest and latest != publication:
            parent = publication.measurand.comparison
            url = reverse("final_report", args=[parent.pk, latest.version])
            errata.add((parent.code, url, latest.version))
    return {"errata": sorted(errata)}
