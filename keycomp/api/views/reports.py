"""Issued versions of a report, and their files."""

from django.http import Http404, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from comparisons import access
from comparisons.actions import Refused
from keycomp.api.views.base import Error, View, operation
from reports.actions import packing, rendering
from reports.drafts import version_access
from reports.models import Rendering, Version
from reports.views.review import downloads

KINDS = ("pdf", "docx", "pptx", "xlsx", "abstract", "archive")


class ReportSerializer(serializers.ModelSerializer):
    label = serializers.CharField(help_text="Such as A1, B2 or F1.")  # type: ignore[assignment]
    files = serializers.SerializerMethodField()

    class Meta:
        model = Version
        fields = ["label", "note", "erratum", "issued_at", "digest", "files"]

    def get_files(self, version: Version) -> dict[str, str]:
        address = self.context["request"].build_absolute_uri
        where = [version.comparison_id, version.label]
        return {kind: address(reverse("api_report_file", args=[*where, kind])) for kind in KINDS}


class Reports(View):
    @operation("list_reports", {200: ReportSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        """The drafts and final versions that you may read."""
        open_to_user = access.comparisons(self.user) | access.public_comparisons()
        comparison = get_object_or_404(open_to_user, pk=comparison_id)
        return self.page(ReportSerializer, version_access.versions(self.user, comparison))


class OneReport(View):
    @operation("get_report", {200: ReportSerializer})
    def get(self, request: Request, comparison_id: int, label: str) -> Response:
        return self.one(
            ReportSerializer, version_access.get_version(self.user, comparison_id, label)
        )


class ReportFile(View):
    @operation("download_report", {(200, "*/*"): OpenApiTypes.BINARY, 409: Error})
    def get(self, request: Request, comparison_id: int, label: str, kind: str) -> HttpResponseBase:
        """The kind is pdf, docx, pptx, xlsx, abstract or archive."""
        if kind not in KINDS:
            raise Http404
        response = downloads.file(request, comparison_id=comparison_id, label=label, kind=kind)
        if isinstance(response, HttpResponseRedirect):
            raise Refused("This file has not been made yet. POST here to ask for it.")
        return response

    @operation("make_report_file", {202: None})
    def post(self, request: Request, comparison_id: int, label: str, kind: str) -> Response:
        """Have a missing or failed pdf, docx or pptx made. Slides always need this first.

        An xlsx or an archive needs no asking, but that of a large report then comes sooner.
        """
        version = version_access.get_version(self.user, comparison_id, label)
        if kind in Rendering.PRINTED:
            rendering.render_again(version, kind)
        elif kind in Rendering.PACKED:
            packing.ask_for(version, kind, by=self.user)
        else:
            raise Http404
        return Response(status=202)
