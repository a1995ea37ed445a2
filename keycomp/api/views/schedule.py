"""A circulation's loops, artefacts and slots."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from comparisons import access
from comparisons.actions import artefacts, handovers, slots
from comparisons.intake import Fault, InputError
from comparisons.models import Artefact, Comparison, Loop, Slot
from comparisons.status.schedule import Stay, stay_of, stays_in
from keycomp.api.views.base import View, operation


def _note() -> serializers.CharField:
    return serializers.CharField(max_length=20_000, allow_blank=True, default="")


def _id(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, **options)


class LoopSerializer(serializers.ModelSerializer):
    class Meta:
        model = Loop
        fields = ["id", "name"]


class ArtefactSerializer(serializers.ModelSerializer):
    class Meta:
        model = Artefact
        fields = ["id", "loop", "name", "description"]
        fields += ["first_slot", "last_slot", "replaces", "withdrawn_because"]


class NewArtefactSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=artefacts.LONGEST_NAME)
    description = _note()


class NewArtefactsSerializer(serializers.Serializer):
    loop = _id()
    artefacts = serializers.ListField(
        child=NewArtefactSerializer(), min_length=1, max_length=artefacts.MOST_ARTEFACTS
    )


class AddedArtefactsSerializer(serializers.Serializer):
    artefacts = ArtefactSerializer(many=True)


class ArtefactWithdrawalSerializer(serializers.Serializer):
    last_slot = _id(help_text="The last in which it could be measured.")
    reason = serializers.CharField(max_length=20_000)
    replacement = NewArtefactSerializer(required=False)
    first_slot = _id(required=False, help_text="The replacement's. By default, the next to begin.")


class DestinationSerializer(serializers.Serializer):
    institute = serializers.CharField(source="*")
    contact = serializers.CharField()
    address = serializers.CharField()
    customs = serializers.CharField()


class SlotSerializer(serializers.Serializer):
    """What is not for you to read is null."""

    id = serializers.IntegerField(source="slot.pk")
    loop = serializers.IntegerField(source="slot.loop_id")
    participant = serializers.IntegerField(source="slot.participant_id")
    institute = serializers.CharField(source="slot.participant")
    artefacts = serializers.ListField(child=serializers.CharField())
    state = serializers.CharField(help_text="planned, coming, here or done.")
    starts_on = serializers.DateField(source="slot.starts_on")
    ends_on = serializers.DateField(source="slot.ends_on")
    received_on = serializers.DateField(source="slot.received_on", allow_null=True)
    dispatched_on = serializers.DateField(source="slot.dispatched_on", allow_null=True)
    condition = serializers.SerializerMethodField()
    tracking = serializers.SerializerMethodField()
    send_to = serializers.SerializerMethodField()

    def _follows(self, slot: Slot | None) -> bool:
        return slot is not None and slot.participant_id in self.context["followed"]

    def get_condition(self, stay: Stay) -> str | None:
        return stay.slot.condition if self._follows(stay.slot) else None

    def get_tracking(self, stay: Stay) -> str | None:
        readable = self._follows(stay.slot) or self._follows(stay.following)
        return stay.slot.tracking if readable else None

    @extend_schema_field(DestinationSerializer(allow_null=True))
    def get_send_to(self, stay: Stay) -> dict[str, str] | None:
        shown = stay.destination if self._follows(stay.slot) else None
        return DestinationSerializer(shown).data if shown else None


class ScheduleSerializer(serializers.Serializer):
    slots = SlotSerializer(many=True)


class NewSlotSerializer(serializers.Serializer):
    loop = _id()
    participant = _id()
    starts_on = serializers.DateField()
    ends_on = serializers.DateField()


class NewSlotsSerializer(serializers.Serializer):
    slots = serializers.ListField(
        child=NewSlotSerializer(), min_length=1, max_length=slots.MOST_SLOTS
    )


class LayoutSerializer(serializers.Serializer):
    participants = serializers.ListField(child=_id(), min_length=1, max_length=slots.MOST_SLOTS)
    starts_on = serializers.DateField()
    weeks = serializers.IntegerField(min_value=1, max_value=slots.LONGEST // 7)
    transport_days = serializers.IntegerField(
        min_value=0, max_value=slots.LONGEST, default=slots.USUAL_TRANSPORT
    )
    return_after = serializers.IntegerField(min_value=1, required=False)
    replace = serializers.BooleanField(default=False, help_text="The slots that have not begun.")


class SlotReceiptSerializer(serializers.Serializer):
    on = serializers.DateField()
    condition = _note()
    damaged = serializers.BooleanField(default=False)


class SlotDispatchSerializer(serializers.Serializer):
    on = serializers.DateField()
    tracking = serializers.CharField(max_length=120, allow_blank=True, default="")


class DelaySerializer(serializers.Serializer):
    days = serializers.IntegerField(min_value=-slots.LONGEST, max_value=slots.LONGEST)
    reason = serializers.CharField(max_length=20_000)


def _among(rows: dict[int, Any], key: int, field: str) -> Any:
    if key not in rows:
        raise InputError([Fault(f"{field}: this comparison has none with id {key}.", field=field)])
    return rows[key]


def _artefacts(comparison: Comparison) -> QuerySet[Artefact]:
    return Artefact.objects.filter(loop__comparison=comparison)


class Loops(View):
    @operation("list_loops", {200: LoopSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        return self.page(LoopSerializer, self.comparison().loops.all())

    @operation("create_loop", {201: LoopSerializer}, LoopSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        loop, sent = Loop(comparison=self.comparison()), self.read(LoopSerializer)
        return self.created(LoopSerializer, artefacts.save_loop(loop, **sent, by=self.user))


class Artefacts(View):
    @operation("list_artefacts", {200: ArtefactSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        return self.page(ArtefactSerializer, _artefacts(self.comparison()))

    @operation("create_artefacts", {201: AddedArtefactsSerializer}, NewArtefactsSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        """Once the loop has left its first institute, they join it at the next slot."""
        comparison, sent = self.comparison(), self.read(NewArtefactsSerializer)
        loop = _among(comparison.loops.in_bulk(), sent["loop"], "loop")
        described = [(each["name"], each["description"]) for each in sent["artefacts"]]
        added = artefacts.add_artefacts(loop, described, by=self.user)
        return self.created(AddedArtefactsSerializer, {"artefacts": added})


class ArtefactWithdrawal(View):
    @operation("withdraw_artefact", {200: ArtefactSerializer}, ArtefactWithdrawalSerializer)
    def post(self, request: Request, comparison_id: int, artefact_id: int) -> Response:
        """Later institutes are not asked for it, but for its replacement if it has one."""
        artefact = get_object_or_404(_artefacts(self.comparison()), pk=artefact_id)
        sent, own = self.read(ArtefactWithdrawalSerializer), artefact.loop.slots.in_bulk()
        for name in sent.keys() & {"first_slot", "last_slot"}:
            sent[name] = _among(own, sent[name], name)
        if new := sent.get("replacement"):
            sent["replacement"] = new["name"], new["description"]
        artefacts.withdraw_artefact(artefact, **sent, by=self.user)
        return self.one(ArtefactSerializer, artefact)


class SlotView(View):
    def slot(self) -> Slot:
        of_it = Slot.objects.filter(loop__comparison=self.comparison())
        return get_object_or_404(of_it, pk=self.kwargs["slot_id"])

    def followed(self, comparison: Comparison) -> dict[str, set[int]]:
        visible = access.participants(self.user, comparison)
        return {"followed": set(visible.values_list("pk", flat=True))}

    def shown(self, slot: Slot) -> Response:
        context = self.followed(slot.loop.comparison)
        return Response(SlotSerializer(stay_of(slot), context=context).data)

    def planned(self, comparison: Comparison, made: list[Slot]) -> Response:
        stays = [stay for stay in stays_in(comparison) if stay.slot in made]
        shown = ScheduleSerializer({"slots": stays}, context=self.followed(comparison))
        return Response(shown.data, 201)

    def change(self, action: Any, shape: type[serializers.Serializer]) -> Response:
        slot = self.slot()
        action(slot, **self.read(shape), by=self.user)
        return self.shown(slot)


class Slots(SlotView):
    @operation("list_slots", {200: SlotSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        """Of all loops, in the order of time."""
        comparison = self.comparison()
        return self.page(SlotSerializer, stays_in(comparison), **self.followed(comparison))

    @operation("set_slots", {201: ScheduleSerializer}, NewSlotsSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        """In each loop that they name, these replace the slots that have not begun."""
        comparison, sent = self.comparison(), self.read(NewSlotsSerializer)
        access.require(self.user, access.Permission.COORDINATE, comparison)
        known: dict[str, dict[int, Any]] = {
            "loop": comparison.loops.in_bulk(),
            "participant": comparison.participants.in_bulk(),
        }
        rows = [
            slots.Planned(**row | {name: _among(known[name], row[name], name) for name in known})
            for row in sent["slots"]
        ]
        return self.planned(comparison, slots.set_schedule(comparison, rows, by=self.user))


class Layout(SlotView):
    @operation("lay_out_loop", {201: ScheduleSerializer}, LayoutSerializer)
    def post(self, request: Request, comparison_id: int, loop_id: int) -> Response:
        """From the pilot through these participants and back, with returns on the way."""
        comparison = self.comparison()
        loop, sent = get_object_or_404(comparison.loops, pk=loop_id), self.read(LayoutSerializer)
        access.require(self.user, access.Permission.COORDINATE, comparison)
        known = comparison.participants.in_bulk()
        chosen = [_among(known, key, "participants") for key in sent.pop("participants")]
        return self.planned(comparison, slots.lay_out(loop, chosen, **sent, by=self.user))


class OneSlot(SlotView):
    @operation("get_slot", {200: SlotSerializer})
    def get(self, request: Request, **where: int) -> Response:
        return self.shown(self.slot())


class SlotReceipt(SlotView):
    @operation("receive_artefacts", {200: SlotSerializer}, SlotReceiptSerializer)
    def post(self, request: Request, **where: int) -> Response:
        """A day after the slot's first moves it, and the later slots."""
        return self.change(handovers.confirm_receipt, SlotReceiptSerializer)


class SlotDispatch(SlotView):
    @operation("dispatch_artefacts", {200: SlotSerializer}, SlotDispatchSerializer)
    def post(self, request: Request, **where: int) -> Response:
        """A day after the slot's last moves the later slots."""
        return self.change(handovers.dispatch, SlotDispatchSerializer)


class SlotDelay(SlotView):
    @operation("delay_slot", {200: SlotSerializer}, DelaySerializer)
    def post(self, request: Request, **where: int) -> Response:
        """Move it and the later slots. Each request moves them again."""
        return self.change(slots.delay, DelaySerializer)
