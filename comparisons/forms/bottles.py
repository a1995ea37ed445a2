"""Forms about bottles."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from comparisons.actions.bottles import MOST_BOTTLES
from comparisons.forms.base import DayField, LongText, NumberField, TickedRows, YesNoField
from comparisons.models import Bottle, Comparison, Occasion, Participant
from comparisons.status.parcels import Parcel


class NewBottlesForm(forms.Form):
    first = forms.RegexField(
        r"^[0-9]{1,12}$",
        label="First number",
        initial="1",
        help_text="Bottles are numbered in filling order. Leading zeros are kept: 001, 002, …",
        error_messages={"invalid": "Give a whole number."},
    )
    count = forms.IntegerField(label="How many", min_value=1, max_value=MOST_BOTTLES)
    batch = forms.CharField(max_length=40, required=False, help_text="If there are several.")

    @property
    def numbers(self) -> list[str]:
        first, count = self.cleaned_data["first"], self.cleaned_data["count"]
        return [str(int(first) + step).zfill(len(first)) for step in range(count)]


class BottlesField(TickedRows):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj} ({obj.participant})" if obj.participant_id else str(obj)


class BottlesForm(forms.Form):
    def __init__(self, *args: Any, bottles: QuerySet[Bottle], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = BottlesField(bottles.select_related("participant__institute"))
        field.error_messages["required"] = "Choose at least one bottle."
        field.error_messages["invalid_choice"] = "One of the bottles has changed. Choose again."
        self.fields = {"bottles": field, **self.fields}


class SetAsideForm(BottlesForm):
    use = forms.ChoiceField(
        widget=forms.RadioSelect,
        choices=[
            (Bottle.State.HOMOGENEITY, "The homogeneity study"),
            (Bottle.State.STABILITY, "The stability study"),
            (Bottle.State.IN_STOCK, "Back in stock"),
        ],
    )


class AllocateForm(BottlesForm):
    def __init__(self, *args: Any, comparison: Comparison, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        taking_part = comparison.participants.filter(state=Participant.State.ACCEPTED)
        self.fields["participant"] = forms.ModelChoiceField(taking_part.select_related("institute"))


class DispatchForm(BottlesForm):
    on = DayField(label="Dispatched on")
    tracking = forms.CharField(label="Carrier and tracking number", max_length=120, required=False)


class ReceiptForm(BottlesForm):
    on = DayField(label="Received on")
    condition = LongText(required=False, help_text="Anything worth noting about seal or packing.")


class TroubleForm(BottlesForm):
    lost = YesNoField("Lost", "Damaged", label="What happened")
    condition = LongText(label="Describe it")


class ReplacementForm(forms.Form):
    def __init__(self, *args: Any, stock: QuerySet[Bottle], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["replacement"] = forms.ModelChoiceField(stock, label="A bottle from stock")


class WeighingForm(forms.Form):
    occasion = forms.ChoiceField(widget=forms.RadioSelect)
    reading = NumberField(label="Balance reading / g", unit="g", positive=True)
    pressure = NumberField(label="Air pressure / hPa", unit="hPa", required=False)
    temperature = NumberField(label="Air temperature / °C", unit="°C", required=False)
    humidity = NumberField(label="Relative humidity / %", unit="%", required=False)
    corrected = forms.BooleanField(
        label="The reading is already corrected for air buoyancy",
        required=False,
        help_text="Otherwise give the pressure and the temperature, and KeyComp corrects it.",
    )

    def __init__(
        self, *args: Any, bottles: QuerySet[Bottle], occasions: list[Occasion], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.fields["occasion"].choices = [(each, each.label) for each in occasions]  # type: ignore[attr-defined]
        only = bottles[0] if len(bottles) == 1 else None
        self.fields = {"bottle": forms.ModelChoiceField(bottles, initial=only), **self.fields}

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        corrected = data.pop("corrected")
        for name in ("pressure", "temperature"):
            if name in data and bool(data[name]) == corrected:
                advice = "Leave this empty" if corrected else "Give this"
                state = "is" if corrected else "is not"
                self.add_error(name, f"{advice}, since the reading {state} already corrected.")
        return data


class ParcelsForm(forms.Form):
    on = DayField(label="Dispatched on")

    def __init__(self, *args: Any, parcels: list[Parcel], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.parcels = {each.participant.pk: each for each in parcels}
        for key, parcel in self.parcels.items():
            self.fields[f"sent-{key}"] = forms.BooleanField(required=False, initial=True)
            named = forms.TextInput({"aria-label": f"Tracking number for {parcel.participant}"})
            self.fields[f"tracking-{key}"] = forms.CharField(
                max_length=120, required=False, widget=named
            )

    @property
    def rows(self) -> list[tuple[Parcel, forms.BoundField, forms.BoundField]]:
        return [
            (each, self[f"sent-{key}"], self[f"tracking-{key}"])
            for key, each in self.parcels.items()
        ]

    @property
    def sent(self) -> list[tuple[Parcel, str]]:
        """With its tracking number."""
        data = self.cleaned_data
        return [
            (each, data.get(f"tracking-{key}", ""))
            for key, each in self.parcels.items()
            if data.get(f"sent-{key}")
        ]

    def clean(self) -> None:
        if not self.sent:
            raise forms.ValidationError("Tick at least one parcel.")
