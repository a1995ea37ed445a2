"""Comparisons, their protocols, measurands and stages."""

from datetime import datetime
from typing import Any

from django import forms
from django.db import transaction
from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from comparisons import access
from comparisons.actions import deadlines, planning, protocols, stages
from comparisons.forms.base import zones
from comparisons.forms.protocol import ProtocolForm
from comparisons.intake import Fault, InputError, read_number
from comparisons.intake.kinds.measurands import unit_of
from comparisons.models import Comparison, Institute, Measurand, Protocol, WorkingGroup
from keycomp.api.shapes import NumberText
from keycomp.api.views.base import View, operation

STEPS = {
    "authorise": protocols.authorise,
    "call": stages.open_call,
    "start": stages.start_measurement,
    "close": stages.close_reporting,
    "disclose": stages.disclose,
}


@extend_schema_field({"type": "array", "items": {"type": "string"}, "minItems": 1})
class Acronyms(serializers.ManyRelatedField):
    pass


class ComparisonSerializer(serializers.ModelSerializer):
    groups = Acronyms(
        child_relation=serializers.SlugRelatedField("acronym", queryset=WorkingGroup.objects.all()),
        allow_empty=False,
    )
    pilot_laboratory = serializers.SlugRelatedField(
        "acronym", queryset=Institute.objects.all(), required=False, allow_null=True
    )

    class Meta:
        model = Comparison
        read_only_fields = ["id", "stage", "deadline", "closed_at", "disclosed_at"]
        fields = ["code", "title", "kind", "groups", "pilot_code", "time_zone", *read_only_fields]
        fields += ["pattern", "pilot_laboratory", "nominal_quantity"]

    def validate_time_zone(self, zone: str) -> str:
        if zone not in dict(zones()):
            raise serializers.ValidationError(
                "Give a zone such as Europe/Paris, or UTC.", "meaning"
            )
        return zone


class MeasurandSerializer(serializers.ModelSerializer):
    expected_low = NumberText(max_length=60, allow_blank=True, required=False)
    expected_high = NumberText(max_length=60, allow_blank=True, required=False)
    nominal = NumberText(max_length=60, allow_blank=True, required=False)

    class Meta:
        model = Measurand
        fields = ["id", "name", "unit", "expected_low", "expected_high", "nominal"]


class QuestionSerializer(serializers.Serializer):
    text = serializers.CharField(max_length=500)
    kind = serializers.ChoiceField(["text", "number", "choice"], default="text")
    choices = serializers.ListField(child=serializers.CharField(max_length=200), default=list)
    unit = serializers.CharField(max_length=40, allow_blank=True, default="")


class ProtocolSerializer(serializers.ModelSerializer):
    questions = QuestionSerializer(many=True, required=False)
    minimum_sample_mass = NumberText(max_length=60, allow_blank=True, required=False)
    density = NumberText(max_length=60, required=False)
    mass_change_limit = NumberText(max_length=60, required=False)

    class Meta:
        model = Protocol
        read_only_fields = ["version", "published_at"]
        fields = [*read_only_fields, "amendment", *Protocol.TERMS]


class Instant(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        if value.tzinfo is None:
            raise serializers.ValidationError("Give the time with its offset: 2027-01-31T23:59Z.")
        return super().enforce_timezone(value)


class DeadlineSerializer(serializers.Serializer):
    deadline = Instant()
    reason = serializers.CharField(allow_blank=True, default="", max_length=20_000)

    def validate_deadline(self, deadline: datetime) -> datetime:
        if deadline.year > 2200:
            raise serializers.ValidationError("Please check the year.", "meaning")
        return deadline


class StepSerializer(serializers.Serializer):
    step = serializers.ChoiceField(list(STEPS))


class Comparisons(View):
    @operation("list_comparisons", {200: ComparisonSerializer(many=True)})
    def get(self, request: Request) -> Response:
        """Those that you can open."""
        visible = access.comparisons(self.user).prefetch_related("groups")
        visible = visible.select_related("pilot_laboratory")
        return self.page(ComparisonSerializer, visible)

    @operation("create_comparison", {201: ComparisonSerializer}, ComparisonSerializer)
    def post(self, request: Request) -> Response:
        """You become its coordinator. Working groups are named by their acronyms."""
        details = planning.Details(**self.read(ComparisonSerializer))
        return self.created(ComparisonSerializer, planning.create_comparison(details, by=self.user))


class OneComparison(View):
    @operation("get_comparison", {200: ComparisonSerializer})
    def get(self, request: Request, comparison_id: int) -> Response:
        return self.one(ComparisonSerializer, self.comparison())


class Steps(View):
    @operation("take_step", {200: ComparisonSerializer}, StepSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        """Authorise the comparison, or move it to its next stage. This cannot be undone."""
        comparison = self.comparison()
        STEPS[self.read(StepSerializer)["step"]](comparison, by=self.user)
        return self.one(ComparisonSerializer, comparison)


class Deadline(View):
    @operation("set_deadline", {200: ComparisonSerializer}, DeadlineSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        """Set or move the common deadline."""
        comparison, sent = self.comparison(), self.read(DeadlineSerializer)
        deadlines.set_deadline(comparison, sent["deadline"], reason=sent["reason"], by=self.user)
        return self.one(ComparisonSerializer, comparison)


class TheProtocol(View):
    @operation("get_protocol", {200: ProtocolSerializer})
    def get(self, request: Request, comparison_id: int) -> Response:
        """The version in force."""
        protocol = self.comparison().protocol
        if protocol is None:
            raise Http404
        return self.one(ProtocolSerializer, protocol)

    @operation("publish_protocol", {201: ProtocolSerializer}, ProtocolSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        """Publish the next version. Terms that are left out stay as they are."""
        comparison = self.comparison()
        before = comparison.protocol or Protocol(comparison=comparison)
        before.fit_to_pattern()
        terms = before.terms | self.read(ProtocolSerializer)
        # So that the terms pass the same checks as on the page.
        form = ProtocolForm(amends=True, comparison=comparison)
        form = ProtocolForm(_as_typed(form, terms), amends=True, comparison=comparison)
        for name, term in before.terms.items():
            if name not in form.fields and str(terms[name]) != str(term):
                raise InputError([Fault(f"{name}: this pattern has no such term.", field=name)])
        if not form.is_valid():
            errors = form.errors.items()
            raise InputError(Fault(f"{name}: {text[0]}", field=name) for name, text in errors)
        with transaction.atomic():
            protocols.draft_protocol(comparison, **form.cleaned_data, by=self.user)
            published = protocols.publish_protocol(comparison, by=self.user)
        return self.created(ProtocolSerializer, published)


def _as_typed(form: forms.Form, terms: dict[str, Any]) -> dict[str, Any]:
    return {name: field.prepare_value(terms.get(name)) for name, field in form.fields.items()}


class Measurands(View):
    @operation("list_measurands", {200: MeasurandSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        return self.page(MeasurandSerializer, self.comparison().measurands.all())

    @operation("create_measurand", {201: MeasurandSerializer}, MeasurandSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        measurand, sent = Measurand(comparison=self.comparison()), self.read(MeasurandSerializer)
        for end in ("expected_low", "expected_high"):
            sent[end] = read_number(sent.get(end, ""), sent["unit"])
        nominal_unit = unit_of(measurand.comparison.nominal_quantity)
        sent["nominal"] = read_number(sent.get("nominal", ""), nominal_unit)
        planning.save_measurand(measurand, **sent, by=self.user)
        return self.created(MeasurandSerializer, measurand)


class OneMeasurand(View):
    @operation("get_measurand", {200: MeasurandSerializer})
    def get(self, request: Request, comparison_id: int, measurand_id: int) -> Response:
        measurand = get_object_or_404(self.comparison().measurands, pk=measurand_id)
        return self.one(MeasurandSerializer, measurand)
