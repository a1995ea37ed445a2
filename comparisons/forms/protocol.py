"""The protocol's texts, terms and attachments."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from django import forms

from comparisons.forms.attachments import AttachingForm, FilesField
from comparisons.forms.base import LongText, NumberField, SectionedForm
from comparisons.intake import clean_name
from comparisons.intake.content import Question
from comparisons.models import Attachment, Comparison, Protocol
from comparisons.status import protocol_text
from estimators import Pattern
from estimators.registry import methods_for


class MarkdownField(LongText):
    """With a toolbar and a preview."""

    def __init__(self, **options: Any) -> None:
        super().__init__(template_name="comparisons/protocols/markdown_field.html", **options)

    def clean(self, value: Any) -> str:
        text: str = super().clean(value)
        if faults := protocol_text.faults_in(text):
            raise forms.ValidationError(faults)
        return text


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


class ProtocolForm(SectionedForm, AttachingForm):
    SECTIONS = {
        "Text": ["material", "instructions", "dry_mass_procedure"],
        "Attachments": ["remove", "held", "attachments"],
        "Measuring": [
            "minimum_replicates minimum_sample_mass measuring_period measuring_period_unit"
        ],
        "Weighing the bottles": ["bottles_are_weighed", "density mass_change_limit"],
        "Reporting and evaluation": ["questions", "planned_method"],
        "This version": ["amendment"],
    }

    material = MarkdownField(
        rows=8, help_text="What it is, how it was prepared, and how it is packed."
    )
    instructions = MarkdownField(
        rows=8, required=False, help_text="Storage, handling and reporting."
    )
    attachments = FilesField(
        help_text="Such as a safety sheet. Every reader of the protocol can open them."
    )
    minimum_replicates = forms.IntegerField(
        label="Minimum number of replicates", min_value=1, max_value=1000, required=False
    )
    minimum_sample_mass = NumberField(
        label="Minimum sample mass / g", unit="g", positive=True, required=False
    )
    dry_mass_procedure = MarkdownField(
        label="Dry-mass procedure",
        required=False,
        help_text="If you give one, participants are asked for their moisture weighings.",
    )
    planned_method = forms.ChoiceField(
        label="Planned method for the reference value",
        choices=[(method.name, method.title) for method in methods_for(Pattern.ONE_VALUE)],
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
        label="Largest allowed change in mass / %", unit="%", positive=True
    )
    questions = QuestionsField(
        label="Your questions to participants",
        rows=4,
        required=False,
        help_text="One question per line. For a number, end with its unit: Current [mA]. "
        "For a choice, end with the answers: End point {amperometry; potentiometry}.",
    )
    amendment = LongText(
        label="What has changed", required=False, help_text="Participants read this first."
    )

    def __init__(
        self,
        *args: Any,
        comparison: Comparison,
        amends: bool,
        attached: Iterable[Attachment] = (),
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.offer_to_remove(attached)
        if not amends:
            del self.fields["amendment"]
        if comparison.pattern != Comparison.Pattern.ONE_VALUE:
            del self.fields["planned_method"]
        if not comparison.has_bottles:
            for name in Protocol.TERMS_OF_BOTTLES:
                del self.fields[name]
            self.fields["material"].label = "Standards"
        if comparison.is_circulation:
            self.fields["material"].help_text = "What the artefacts are, and how they are packed."
            self.fields["instructions"].help_text = "Handling, transport, measuring and reporting."
            period = self.fields["measuring_period"]
            period.label = "Reporting period"
            period.help_text = "An institute has this long from the end of its last slot."
        elif not comparison.has_bottles:
            self.fields["material"].help_text = "What each institute is to prepare and send in."
            instructions = self.fields["instructions"]
            instructions.required = True
            instructions.help_text = "Where to send the standard and by when, and how to report."
            del self.fields["measuring_period"], self.fields["measuring_period_unit"]

    def clean_density(self) -> str:
        if not 100 <= float(self.cleaned_data["density"]) <= 25_000:
            raise forms.ValidationError("Give this in kg/m³: water has 1000.")
        return self.cleaned_data["density"]


class ReturnForm(forms.Form):
    reason = LongText(
        label="What should be changed",
        rows=6,
        help_text="It goes on the record. Only the coordinators and chairs can read it.",
    )
    version = forms.IntegerField(required=False, widget=forms.HiddenInput)
