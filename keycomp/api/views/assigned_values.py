"""The samples' reference values, or the responses to the institutes' standards."""

from dataclasses import replace
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import assigned_values
from comparisons.intake import InputError, ListedValue, read_number
from comparisons.intake.tables.findings import Findings
from comparisons.models import Comparison
from comparisons.status import assigned
from keycomp.api.shapes import NumberText
from keycomp.api.views.base import View, operation

_HIDDEN = "Null if it is missing, or hidden from you."


def _or_null(source: str, help_text: str = "") -> serializers.CharField:
    return serializers.CharField(source=source, allow_null=True, help_text=help_text)


class AssignedValueSerializer(serializers.Serializer):
    id = serializers.IntegerField(
        source="present.pk", allow_null=True, help_text="Null if missing."
    )
    measurand = serializers.CharField()
    institute = _or_null("participant")
    sample = serializers.CharField(allow_null=True)
    value = _or_null("value.value", _HIDDEN)
    standard_uncertainty = _or_null("value.uncertainty", _HIDDEN)
    unit = _or_null("present.unit")
    entered_by = _or_null("present.who")
    entered_at = serializers.DateTimeField(source="present.at", allow_null=True)
    needed = serializers.BooleanField(help_text="Whether a result, sent or expected, needs it.")
    doubt = serializers.CharField(allow_blank=True, help_text="Why the sample is not known.")


class NewValueSerializer(serializers.Serializer):
    measurand = serializers.CharField(max_length=120, help_text="Its name.")
    sample = serializers.CharField(max_length=81, default="", help_text="For a reference value.")
    institute = serializers.CharField(max_length=40, default="", help_text="For a response.")
    value = NumberText(max_length=60)
    standard_uncertainty = NumberText(max_length=60)
    unit = serializers.CharField(
        max_length=40,
        allow_blank=True,
        default="",
        help_text="Of a response. A reference value is in the unit of its measurand.",
    )


class NewValuesSerializer(serializers.Serializer):
    values = NewValueSerializer(many=True, allow_empty=False)  # type: ignore[assignment]
    reason = serializers.CharField(
        max_length=20_000,
        allow_blank=True,
        default="",
        help_text="Needed to replace a value, and for any change after disclosure.",
    )


class ValuesWithdrawalSerializer(serializers.Serializer):
    ids = serializers.ListField(
        child=serializers.IntegerField(), allow_empty=False, max_length=assigned_values.MOST_VALUES
    )
    reason = serializers.CharField(max_length=20_000)


class NamedSampleSerializer(serializers.Serializer):
    bottle = serializers.IntegerField(min_value=1, max_value=2**31 - 1, help_text="Its id.")
    measurands = serializers.ListField(
        child=serializers.CharField(max_length=120), allow_empty=False, max_length=1000
    )
    reason = serializers.CharField(max_length=20_000)


class ChangedValuesSerializer(serializers.Serializer):
    changed = serializers.IntegerField()


def _listed(sent: list[dict[str, Any]]) -> list[ListedValue]:
    findings, values = Findings(), []
    for place, each in enumerate(sent, start=1):
        try:
            value, u = (read_number(each.pop(name)) for name in ("value", "standard_uncertainty"))
        except InputError as error:
            findings.add(replace(error.faults[0], row=place))
        else:
            values.append(ListedValue(**each, value=value, uncertainty=u, row=place))
    findings.check()
    return values


class ValuesView(View):
    def coordinated(self) -> Comparison:
        access.require(self.user, Permission.COORDINATE, comparison := self.comparison())
        return comparison

    def changed(self, count: int) -> Response:
        return self.one(ChangedValuesSerializer, {"changed": count})


class Values(ValuesView):
    @operation("list_assigned_values", {200: AssignedValueSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        """Those that count and those that are missing, where each institute has its own sample or
        standard. Until closing, a value is shown only to the coordinator who entered it."""
        if not assigned.is_shown(self.user, comparison := self.comparison()):
            raise Http404
        return self.page(AssignedValueSerializer, assigned.lines(self.user, comparison))

    @operation("enter_assigned_values", {200: ChangedValuesSerializer}, NewValuesSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        """All or none are stored. What you see there already is passed over. Results that your
        own institute sends afterwards need the consent of a chair."""
        comparison, sent = self.coordinated(), self.read(NewValuesSerializer)
        values, reason = _listed(sent["values"]), sent["reason"]
        return self.changed(
            assigned_values.enter_values(comparison, values, reason=reason, by=self.user)
        )


class Withdrawal(ValuesView):
    @operation(
        "withdraw_assigned_values", {200: ChangedValuesSerializer}, ValuesWithdrawalSerializer
    )
    def post(self, request: Request, comparison_id: int) -> Response:
        comparison, sent = self.coordinated(), self.read(ValuesWithdrawalSerializer)
        assigned_values.withdraw_values(comparison, **sent, by=self.user)
        return self.changed(len(set(sent["ids"])))


class Sample(ValuesView):
    @operation("name_sample", {200: ChangedValuesSerializer}, NamedSampleSerializer)
    def post(self, request: Request, **where: int) -> Response:
        """From closing on: say which sample this institute measured, for the named measurands."""
        participant, comparison = self.participant(), self.coordinated()
        sent = self.read(NamedSampleSerializer)
        bottle = get_object_or_404(comparison.bottles, pk=sent["bottle"])
        measurands = list(comparison.measurands.filter(name__in=sent["measurands"]))
        if unknown := set(sent["measurands"]) - {each.name for each in measurands}:
            raise InputError(f"{comparison} has no measurand {min(unknown)}.")
        assigned_values.name_sample(
            participant, measurands, bottle, reason=sent["reason"], by=self.user
        )
        return self.changed(len(measurands))
