"""The fields and small forms that many pages share."""

import re
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import cache
from typing import Any, ClassVar
from zoneinfo import ZoneInfo, available_timezones

from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest

from comparisons import clock
from comparisons.forms import plain_widgets
from comparisons.intake import InputError, read_date, read_number
from comparisons.intake.kinds.address_list import addresses_in
from comparisons.models.people import normal_address


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"

    def render(
        self, template_name: str, context: dict[str, Any], request: HttpRequest | None = None
    ) -> str:
        if write := plain_widgets.BY_TEMPLATE.get(template_name):
            return write(context["widget"])
        return super().render(template_name, context, request)


class SectionedForm(forms.Form):
    """A long form. `forms/form.html` gives each section its heading."""

    # By heading, the lines of each. Names with a space between them share a line.
    SECTIONS: ClassVar[dict[str, list[str]]] = {}

    @property
    def sections(self) -> list[tuple[str, list[list[forms.BoundField]]]]:
        """Fields that this form lacks are passed over, and those not named come last."""
        left = {field.name: field for field in self.visible_fields()}
        found = []
        for heading, lines in self.SECTIONS.items():
            filled = [[left.pop(name) for name in line.split() if name in left] for line in lines]
            found.append((heading, [line for line in filled if line]))
        found.append(("", [[field] for field in left.values()]))
        return [(heading, lines) for heading, lines in found if lines]


class LongText(forms.CharField):
    def __init__(self, *, rows: int = 3, max_length: int = 20_000, **options: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": rows}), max_length=max_length, **options)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class AddressField(forms.EmailField):
    def __init__(self, *, label: str = "E-mail address", **options: Any) -> None:
        super().__init__(label=label, max_length=254, **options)

    def to_python(self, value: Any) -> str:
        return normal_address(super().to_python(value) or "")


class AddressesField(LongText):
    """Cleans to the name that stands beside each address, by the address."""

    MOST = 200

    def __init__(self, *, label: str = "E-mail addresses", **options: Any) -> None:
        super().__init__(label=label, rows=2, **options)

    def clean(self, value: Any) -> dict[str, str]:
        typed = super().clean(value)
        found = {AddressField().to_python(each): name for name, each in addresses_in(typed)}
        # A bare word between two addresses is more likely a mistyped one than a name.
        strays = [
            word
            for word in re.split(r"[,;\n]", typed)
            if re.fullmatch(r" *[^@\s]+\.\w{2,} *", word)
        ]
        for address in [*found, *strays] or [typed] * bool(typed):
            try:
                AddressField().clean(address)
            except forms.ValidationError:
                raise forms.ValidationError(
                    f"“{address.strip()[:80]}” is not a valid e-mail address."
                ) from None
        if len(found) > self.MOST:
            raise forms.ValidationError(f"Give at most {self.MOST} addresses at once.")
        return {address: name[:120] for address, name in found.items()}


class NumberField(forms.CharField):
    """A number in any spelling that `intake` knows, kept as text with its digits."""

    def __init__(self, *, unit: str = "", positive: bool = False, **options: Any) -> None:
        super().__init__(max_length=60, widget=forms.TextInput({"class": "short"}), **options)
        self.unit, self.positive = unit, positive

    def to_python(self, value: Any) -> str:
        try:
            number = read_number(super().to_python(value) or "", self.unit)
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        if self.positive and number and Decimal(number) <= 0:
            raise forms.ValidationError("This must be greater than zero.")
        return number


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")

    def to_python(self, value: Any) -> date | None:
        try:
            typed = read_date(str(value or ""))
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        if typed and not 1950 <= typed.year <= 2200:
            raise forms.ValidationError("Please check the year.")
        return typed


@cache
def zones() -> list[tuple[str, str]]:
    places = [zone for zone in available_timezones() if "/" in zone and zone[:4] != "Etc/"]
    return [(zone, zone.replace("_", " ")) for zone in ["UTC", *sorted(places)]]


class ZoneField(forms.ChoiceField):
    def __init__(self, *, guess: bool = False, **options: Any) -> None:
        widget = forms.Select({"data-guess-zone": guess})
        super().__init__(choices=zones, initial="UTC", widget=widget, **options)


class TickedRows(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def clean(self, value: Any) -> Any:
        try:
            return super().clean(value)
        except OverflowError:  # SQLite's answer to an id of twenty digits
            raise forms.ValidationError("Please choose from the list.") from None


class YesNoField(forms.TypedChoiceField):
    def __init__(self, yes: str, no: str, **options: Any) -> None:
        super().__init__(
            choices=[("yes", yes), ("no", no)],
            coerce=lambda answer: answer == "yes",
            widget=forms.RadioSelect,
            **options,
        )


class ReasonForm(forms.Form):
    reason = LongText(help_text="It goes on the record.")


class RulingForm(forms.Form):
    granted = YesNoField("Yes", "No", label="Your decision")
    reason = LongText(help_text="It goes on the record.")


class AgreementForm(forms.Form):
    agree = YesNoField("Yes, I agree", "No", label="Your answer")


class InstantForm(forms.Form):
    """A day in the comparison's time zone, with a time if it is not the end of that day."""

    day = DayField()
    time = forms.TimeField(required=False, widget=forms.TimeInput({"type": "time"}))
    reason = LongText(required=False, help_text="It goes on the record.")

    def __init__(self, *args: Any, zone: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.zone = zone
        self.fields["time"].help_text = f"Time zone: {zone}. Leave it empty for the end of the day."

    @property
    def instant(self) -> datetime:
        day, time = self.cleaned_data["day"], self.cleaned_data["time"]
        if time is None:
            return clock.end_of_day(day, self.zone)
        return datetime.combine(day, time, ZoneInfo(self.zone)).astimezone(UTC)
