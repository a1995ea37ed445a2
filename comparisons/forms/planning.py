"""A comparison's details, measurands and protocol."""

from dataclasses import asdict
from typing import Any

from django import forms

from comparisons.forms.base import DayField, LongText, NumberField, TickedRows, ZoneField
from comparisons.intake import clean_name
from comparisons.intake.content import Question
from comparisons.models import Comparison, Institute, Protocol, WorkingGroup
from estimators import METHODS


class DetailsForm(forms.Form):
    code = forms.CharField(max_length=40, help_text="Such as CCQM-K160.")
    title = forms.CharField(max_length=200)
    kind = forms.ChoiceField(choices=Comparison.Kind)
    groups = TickedRows(
        WorkingGroup.objects.all(),
        label="Working groups",
        help_text="Their chairs authorise the comparison. "
        "An administrator adds groups to this list.",
        error_messages={"required": "Choose at least one working group."},
    )
    coordinating_institutes = TickedRows(Institute.objects.all(), required=False)
    pilot_code = forms.CharField(
        label="Code of a parallel pilot study",
        max_length=40,
        required=False,
        help_text="Its results never enter the reference value.",
    )
    time_zone = ZoneField(help_text="A deadline is the end of its day in this zone.")
    registration_ends = DayField(label="Register by", required=False)
    dispatch_planned = DayField(label="Dispatch planned for", required=False)
    draft_a_planned = DayField(label="Draft A planned for", required=False)


class MeasurandForm(forms.Form):
    name = forms.CharField(max_length=120, help_text="Such as Pb, or Amount content of H⁺.")
    unit = forms.CharField(max_length=40, help_text="Such as mg/kg, or 1 for a plain number.")
    expected_low = NumberField(label="Expected from", required=False)
    expected_high = NumberField(
        label="Expected up to",
        required=False,
        help_text="Participants see this range, and are warned if their value is far outside it.",
    )


class CoordinatorForm(forms.Form):
    def __init__(self, *args: Any, comparison: Comparison, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["user"] = forms.ModelChoiceField(
            comparison.coordinators.all(),
            label="Results coordinator",
            required=False,
            empty_label="Nobody",
            initial=comparison.results_coordinator,
        )


class QuestionsField(LongText):
    """One question a line: `Cell type`, `Current [mA]`, or `End point {visual; amperometric}`."""

    def prepare_value(self, value: Any) -> str:
        if isinstance(value, list):
            return "\n".join(_line(Question(**question)) for question in value)
        return value or ""

    def clean(self, value: Any) -> list[dict[str, Any]]:
        lines = filter(None, map(clean_name, super().clean(value).splitlines()))
        questions = [_question(line) for line in lines]
        texts = [question.text for question in questions]
        if "" in texts or len(set(texts)) < len(texts):
            raise forms.ValidationError("Each question needs its own wording.")
        return [asdict(question) | {"choices": list(question.choices)} for question in questions]


def _question(line: str) -> Question:
    if line.endswith("]") and "[" in line:
        text, _, unit = line[:-1].rpartition("[")
        return Question(text.strip(), "number", unit=unit.strip())
    if line.endswith("}") and "{" in line:
        text, _, listed = line[:-1].rpartition("{")
        choices = tuple(dict.fromkeys(filter(None, map(str.strip, listed.split(";")))))
        if len(choices) < 2:
            raise forms.ValidationError(f"“{line}” needs two or more choices, with ; between them.")
        return Question(text.strip(), "choice", choices)
    return Question(line)


def _line(question: Question) -> str:
    if question.kind == "number":
        return f"{question.text} [{question.unit}]"
    if question.kind == "choice":
        return f"{question.text} {{{'; '.join(question.choices)}}}"
    return question.text


class ProtocolForm(forms.Form):
    material = LongText(rows=4, help_text="What it is, how it was prepared, and how it is packed.")
    instructions = LongText(rows=6, required=False, help_text="Storage, handling and reporting.")
    minimum_replicates = forms.IntegerField(
        label="Minimum number of replicates", min_value=1, max_value=1000, required=False
    )
    minimum_sample_mass = NumberField(
        label="Minimum sample mass / g", unit="g", positive=True, required=False
    )
    dry_mass_procedure = LongText(
        label="Dry-mass procedure",
        required=False,
        help_text="If you give one, participants are asked for their moisture weighings.",
    )
    planned_method = forms.ChoiceField(
        label="Planned method for the reference value",
        choices=[(name, method.title) for name, method in METHODS.items()],
    )
    measuring_period = forms.IntegerField(
        label="Measuring period from receipt",
        min_value=1,
        max_value=1000,
        required=False,
        help_text="An institute whose bottle comes late has at least this long.",
    )
    measuring_period_unit = forms.ChoiceField(label="Counted in", choices=Protocol.PeriodUnit)
    bottles_are_weighed = forms.BooleanField(
        label="Bottles are weighed before and after transport", required=False
    )
    density = NumberField(label="Density of a filled bottle / kg m⁻³", unit="kg/m³", positive=True)
    mass_change_limit = NumberField(
        label="Alarm at a change in mass of / %", unit="%", positive=True
    )
    questions = QuestionsField(
        label="Your questions to participants",
        rows=4,
        required=False,
        help_text="One a line. For a number, end with its unit: Current [mA]. "
        "For a choice, end with the answers: End point {amperometry; potentiometry}.",
    )
    amendment = LongText(
        label="What has changed", required=False, help_text="Participants read this first."
    )

    def __init__(self, *args: Any, amends: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not amends:
            del self.fields["amendment"]

    def clean_density(self) -> str:
        if not 100 <= float(self.cleaned_data["density"]) <= 25_000:
            raise forms.ValidationError("Give this in kg/m³: water has 1000.")
        return self.cleaned_data["density"]
