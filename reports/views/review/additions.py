"""What the coordinators bring to the report beside prose: claims, pictures and earlier values."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from comparisons.models import Comparison
from comparisons.views.base import Request, act_in, posted
from reports.actions import earlier_values, pictures, writing
from reports.compose.pattern_words import words_for
from reports.compose.sections.claims import capability_matrix
from reports.drafts import version_access
from reports.forms.arranging import EarlierValueForm, PictureForm
from reports.forms.review import ClaimForm
from reports.models import EarlierValue
from reports.render.web import table_html
from reports.views.review.writing import writable


def claims(request: Request, comparison_id: int) -> HttpResponse:
    working = writable(request, comparison_id)
    comparison = working.comparison
    words = words_for(comparison.pattern)
    known, pilot = working.claims(), comparison.kind == Comparison.Kind.PILOT
    return act_in(
        comparison,
        request,
        ClaimForm(*posted(request), pattern=comparison.pattern),
        lambda data: writing.add_claim(comparison, **data, by=request.user),
        title=words.reach,
        intro="Say which calibration and measurement capabilities this comparison supports.",
        blocked="A pilot study supports no CMC claims." if pilot else "",
        button="Add the claim",
        back=comparison.url("claims"),
        no_way_back=True,
        template="reports/review/claims.html",
        matrix=table_html(capability_matrix(known, comparison.code, words)) if known else "",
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


def picture_list(request: Request, comparison_id: int) -> HttpResponse:
    comparison = version_access.get_writable(request.user, comparison_id)
    return act_in(
        comparison,
        request,
        PictureForm(*posted(request)),
        lambda data: pictures.add_picture(comparison, **data, by=request.user),
        title="Pictures",
        intro="Only the coordinators see a picture, until a version that prints it is issued.",
        button="Upload the picture",
        back=comparison.url("pictures"),
        template="reports/review/pictures.html",
        atomic=False,
    )


def remove_picture(request: Request, comparison_id: int, picture_id: int) -> HttpResponse:
    comparison = version_access.get_writable(request.user, comparison_id)
    picture = get_object_or_404(comparison.pictures, pk=picture_id)
    return act_in(
        comparison,
        request,
        None,
        lambda _: pictures.remove_picture(picture, by=request.user),
        title=f"Remove the picture “{picture}”",
        intro="Take it out of your text too. Versions that have been issued keep it.",
        button="Remove the picture",
        back=comparison.url("pictures"),
    )


def earlier_value_list(request: Request, comparison_id: int) -> HttpResponse:
    comparison = version_access.get_writable(request.user, comparison_id)
    return act_in(
        comparison,
        request,
        EarlierValueForm(*posted(request), comparison=comparison),
        lambda data: earlier_values.add_earlier_value(**data, by=request.user),
        title="Earlier reference values",
        intro="The report sets each beside its own reference value. It changes no evaluation.",
        blocked=earlier_values.why_not(comparison),
        button="Add the value",
        back=comparison.url("earlier_values"),
        template="reports/review/earlier_values.html",
        values=EarlierValue.objects.filter(measurand__comparison=comparison),
    )


def remove_earlier_value(request: Request, comparison_id: int, value_id: int) -> HttpResponse:
    comparison = version_access.get_writable(request.user, comparison_id)
    earlier = get_object_or_404(EarlierValue, pk=value_id, measurand__comparison=comparison)
    return act_in(
        comparison,
        request,
        None,
        lambda _: earlier_values.remove_earlier_value(earlier, by=request.user),
        title=f"Remove the value of {earlier}",
        intro="Versions that have been issued keep it.",
        button="Remove the value",
        back=comparison.url("earlier_values"),
    )
