"""A circulation's loops, artefacts and slots."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms

from comparisons.actions.slots import LONGEST, USUAL_TRANSPORT
from comparisons.common.wording import listed
from comparisons.forms.base import DayField, LongText, SectionedForm
from comparisons.intake import name_key
from comparisons.models import Participant, Slot

_READ_BY_ALL = "Every participant can read this, so give no measured value."


class ArtefactsField(LongText):
    """Cleans to names with their descriptions."""

    def __init__(self) -> None:
        super().__init__(
            rows=4,
            help_text="One on each line, and each measurand is measured on each. A description "
            f"can follow a semicolon or a tab: W1; steel, serial no. 17. {_READ_BY_ALL}",
        )

    def clean(self, value: Any) -> list[tuple[str, str]]:
        lines = filter(str.strip, super().clean(value).splitlines())
        parts = ([*re.split(r"[;\t]", line, maxsplit=1), ""] for line in lines)
        return [(name, description) for name, description, *_ in parts]


class LoopForm(forms.Form):
    name = forms.CharField(label="Name of the loop", max_length=40)


class NewLoopForm(LoopForm):
    artefacts = ArtefactsField()


class ArtefactsForm(forms.Form):
    artefacts = ArtefactsField()


class ArtefactForm(forms.Form):
    name = forms.CharField(max_length=40)
    description = LongText(required=False, help_text=_READ_BY_ALL)


def _choose(field: Any, among: Iterable[Any]) -> None:
    """Make a typed choice field clean to these rows."""
    rows = {str(row.pk): row for row in among}
    field.choices = [(key, getattr(row, "in_words", str(row))) for key, row in rows.items()]
    field.coerce = rows.get


class WithdrawalForm(SectionedForm):
    SECTIONS = {
        "The withdrawal": ["last_slot", "reason"],
        "Its replacement, if there is one": ["name first_slot", "description"],
    }

    last_slot = forms.TypedChoiceField(
        label="Last slot in which it could be measured",
        help_text="Institutes up to this one are asked for results on it, and later ones not.",
    )
    reason = LongText(help_text=f"It goes on the record. {_READ_BY_ALL}")
    name = forms.CharField(max_length=40, required=False)
    first_slot = forms.TypedChoiceField(label="It travels from", required=False, empty_value=None)
    description = LongText(required=False, help_text=_READ_BY_ALL)

    def __init__(self, *args: Any, so_far: list[Slot], from_now: list[Slot]) -> None:
        to_come = [slot.pk for slot in from_now if not slot.received_on]
        initial = {"last_slot": so_far and so_far[-1].pk, "first_slot": to_come and to_come[0]}
        super().__init__(*args)
        self.initial = initial
        _choose(self.fields["last_slot"], so_far)
        _choose(self.fields["first_slot"], from_now)

    def clean(self) -> None:
        if self.cleaned_data.get("description") and self.cleaned_data.get("name") == "":
            self.add_error("name", "Give the replacement's name.")


class LayOutForm(SectionedForm):
    SECTIONS = {
        "Who": ["participants", "return_after"],
        "When": ["starts_on weeks transport_days", "replace"],
    }

    participants = LongText(
        label="Institutes, in order",
        rows=8,
        help_text="One on each line. Those that have no slot yet are filled in. "
        "The pilot's slots at the start and the end are added for you.",
    )
    return_after = forms.IntegerField(
        label="Return to the pilot after every … institutes",
        min_value=1,
        required=False,
        help_text="Each return shows how the artefacts have drifted.",
    )
    starts_on = DayField(label="First day")
    weeks = forms.IntegerField(
        label="Weeks for each", min_value=1, max_value=LONGEST // 7, initial=4
    )
    transport_days = forms.IntegerField(
        label="Days for each transport", min_value=0, max_value=LONGEST, initial=USUAL_TRANSPORT
    )
    replace = forms.BooleanField(
        label="Replace the slots of this loop that have not begun",
        required=False,
        help_text="Otherwise the new slots follow them.",
    )

    def __init__(self, *args: Any, among: list[Participant], has_future: bool, **kwargs: Any):
        super().__init__(*args, **kwargs)
        self.among = {name_key(str(each)): each for each in among}
        self.fields["participants"].help_text += f" On the list: {listed(among) or 'nobody yet'}."
        if not has_future:
            del self.fields["replace"]

    def clean_participants(self) -> list[Participant]:
        names = []
        for line in self.cleaned_data["participants"].splitlines():
            names += [line] if name_key(line) in self.among else re.split(r"[,;\t]", line)
        names = [name.strip() for name in names if name.strip()]
        if unknown := [name[:40] for name in names if name_key(name) not in self.among]:
            raise forms.ValidationError(
                f"Not on the list of participants: {listed(unknown[:10])}. Invite them first, or "
                f"choose among {listed(self.among.values())}."
            )
        return [self.among[name_key(name)] for name in names]


class SlotForm(forms.Form):
    participant = forms.TypedChoiceField(label="Institute")
    starts_on = DayField(label="First day")
    ends_on = DayField(label="Last day")
    make_room = forms.BooleanField(
        label="Move the later slots, if that is needed to make room", required=False, initial=True
    )

    def __init__(self, *args: Any, among: list[Participant], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _choose(self.fields["participant"], among)


class SwapForm(forms.Form):
    one = forms.TypedChoiceField(label="This slot")
    other = forms.TypedChoiceField(label="With this one")

    def __init__(self, *args: Any, among: list[Slot]) -> None:
        super().__init__(*args)
        self.initial = {"other": among[1].pk if len(among) > 1 else None}
        for field in self.fields.values():
            _choose(field, among)


class RemovalForm(forms.Form):
    slots = forms.TypedMultipleChoiceField(
        widget=forms.CheckboxSelectMultiple({"class": "one-a-line"}),
        error_messages={"required": "Tick at least one slot."},
    )
    close_gaps = forms.BooleanField(label="Bring the later slots forward", required=False)

    def __init__(self, *args: Any, among: list[Slot]) -> None:
        super().__init__(*args)
        _choose(self.fields["slots"], among)


class DelayForm(forms.Form):
    days = forms.IntegerField(
        label="Days of delay",
        min_value=-LONGEST,
        max_value=LONGEST,
        help_text="A negative number brings the slots forward.",
    )
    reason = LongText(help_text=f"It goes on the record. {_READ_BY_ALL}")


class ReceiptForm(forms.Form):
    on = DayField(label="Arrived on")
    damaged = forms.BooleanField(label="Something is damaged or missing", required=False)
    condition = LongText(
        required=False,
        help_text="Only your institute, the coordinators and the chairs read this. They are still "
        "blind, so give no measured value.",
    )


class DispatchForm(forms.Form):
    on = DayField(label="Dispatched on")
    tracking = forms.CharField(
        label="Carrier and tracking number",
        max_length=120,
        required=False,
        help_text="The next institute can read this.",
    )
