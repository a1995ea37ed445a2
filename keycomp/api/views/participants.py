"""Participants and their bottles."""

from collections import defaultdict
from datetime import datetime
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from comparisons import access
from comparisons.actions import bottles, registration, submissions
from comparisons.models import Bottle, Institute, Participant, Registration
from comparisons.status.deadlines import Deadline, deadlines_in
from keycomp.api.shapes import NumberText
from keycomp.api.views.base import View, operation


class RegistrationSerializer(serializers.ModelSerializer):
    class Meta:
        model = Registration
        fields = ["measurand", "study"]


class ParticipantSerializer(serializers.ModelSerializer):
    institute = serializers.CharField(source="*")
    registrations = serializers.SerializerMethodField()
    deadline = serializers.SerializerMethodField()

    class Meta:
        model = Participant
        fields = ["id", "institute", "state", "registrations", "deadline", "locked_at"]

    @extend_schema_field(RegistrationSerializer(many=True))
    def get_registrations(self, participant: Participant) -> list[dict[str, Any]]:
        return self._registrations[participant.pk]

    def get_deadline(self, participant: Participant) -> datetime | None:
        deadline = self._deadlines.get(participant.pk)
        return deadline.at if deadline else None

    # One serializer goes through a whole list, so these are looked up once.

    @property
    def _shown(self) -> Any:
        return self.parent.instance if self.parent else [self.instance]

    @cached_property
    def _registrations(self) -> dict[int, list[dict[str, Any]]]:
        found = defaultdict(list)
        chosen = Registration.objects.filter(participant__in=self._shown)
        for row in chosen.values("participant", *RegistrationSerializer.Meta.fields):
            found[row.pop("participant")].append(row)
        return found

    @cached_property
    def _deadlines(self) -> dict[int, Deadline]:
        return deadlines_in(self._shown[0].comparison, self._shown)


class InvitationSerializer(serializers.Serializer):
    institute = serializers.SlugRelatedField("acronym", queryset=Institute.objects.all())
    agreed = serializers.BooleanField(default=False, help_text="Enter it for every measurand.")


class BottleSerializer(serializers.ModelSerializer):
    class Meta:
        model = Bottle
        fields = ["id", "batch", "number", "state", "participant"]
        fields += ["dispatched_on", "tracking", "received_on", "condition"]


class NewBottlesSerializer(serializers.Serializer):
    numbers = serializers.ListField(
        child=NumberText(max_length=40), min_length=1, max_length=bottles.MOST_BOTTLES
    )
    batch = serializers.CharField(max_length=40, allow_blank=True, default="")


class BatchSerializer(serializers.Serializer):
    bottles = BottleSerializer(many=True)


class AllocationSerializer(serializers.Serializer):
    participant = serializers.IntegerField()


class DispatchSerializer(serializers.Serializer):
    on = serializers.DateField()
    tracking = serializers.CharField(max_length=120, allow_blank=True, default="")


class BottleReceiptSerializer(serializers.Serializer):
    on = serializers.DateField()
    condition = serializers.CharField(max_length=20_000, allow_blank=True, default="")


class Participants(View):
    @operation("list_participants", {200: ParticipantSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        """All of them for a coordinator or chair; otherwise your own institute."""
        return self.page(ParticipantSerializer, access.participants(self.user, self.comparison()))

    @operation("invite_institute", {201: ParticipantSerializer}, InvitationSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        comparison, sent = self.comparison(), self.read(InvitationSerializer)
        participant = registration.invite_institute(comparison, **sent, by=self.user)
        return self.created(ParticipantSerializer, participant)


class OneParticipant(View):
    @operation("get_participant", {200: ParticipantSerializer})
    def get(self, request: Request, **where: int) -> Response:
        return self.one(ParticipantSerializer, self.participant())


class Lock(View):
    @operation("lock_results", {200: ParticipantSerializer})
    def post(self, request: Request, **where: int) -> Response:
        """Make the last accepted version final. This cannot be undone."""
        participant = self.participant()
        submissions.lock_results(participant, by=self.user)
        return self.one(ParticipantSerializer, participant)


class BottleView(View):
    def visible(self) -> QuerySet[Bottle]:
        return access.bottles(self.user, self.comparison())

    def bottle(self) -> Bottle:
        return get_object_or_404(self.visible(), pk=self.kwargs["bottle_id"])

    def change(self, action: Any, shape: type[serializers.Serializer]) -> Response:
        bottle = self.bottle()
        action([bottle], **self.read(shape), by=self.user)
        return self.one(BottleSerializer, bottle)


class Bottles(BottleView):
    @operation("list_bottles", {200: BottleSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        """All of them for a coordinator or chair; otherwise your own institute's."""
        return self.page(BottleSerializer, self.visible())

    @operation("create_bottles", {201: BatchSerializer}, NewBottlesSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        """Give the numbers in filling order."""
        comparison, sent = self.comparison(), self.read(NewBottlesSerializer)
        made = bottles.create_bottles(comparison, **sent, by=self.user)
        return self.created(BatchSerializer, {"bottles": made})


class OneBottle(BottleView):
    @operation("get_bottle", {200: BottleSerializer})
    def get(self, request: Request, **where: int) -> Response:
        return self.one(BottleSerializer, self.bottle())


class Allocation(BottleView):
    @operation("allocate_bottle", {200: BottleSerializer}, AllocationSerializer)
    def post(self, request: Request, comparison_id: int, bottle_id: int) -> Response:
        bottle, chosen = self.bottle(), self.read(AllocationSerializer)["participant"]
        participant = access.get_participant(self.user, comparison_id, chosen)
        bottles.allocate([bottle], participant, by=self.user)
        return self.one(BottleSerializer, bottle)


class Dispatch(BottleView):
    @operation("dispatch_bottle", {200: BottleSerializer}, DispatchSerializer)
    def post(self, request: Request, **where: int) -> Response:
        return self.change(bottles.dispatch, DispatchSerializer)


class Receipt(BottleView):
    @operation("confirm_receipt", {200: BottleSerializer}, BottleReceiptSerializer)
    def post(self, request: Request, **where: int) -> Response:
        return self.change(bottles.confirm_receipt, BottleReceiptSerializer)
