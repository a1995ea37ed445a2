"""The forms for arranging a report, and for what its authors bring to it."""

from pathlib import PureWindowsPath
from typing import Any

from django import forms

from comparisons.actions.attachments import LARGEST_FILE
from comparisons.forms.base import NumberField
from comparisons.intake import clean_name
from comparisons.intake.notation.elements import SYMBOLS
from comparisons.models import Comparison, Measurand
from reports.compose.arrangement import TOP
from reports.compose.editor_outline import Outline


def _sections(outline: Outline) -> list[tuple[str, str]]:
    return [
        (each.key, "\u2003" * (each.depth - 1) + each.label)
        for each in outline.entries.values()
        if each.kind == "section" and each.key != "erratum" and each.state != "hidden"
    ]


class SectionForm(forms.Form):
    title = forms.CharField(max_length=200)
    parent = forms.ChoiceField(label="It stands in", required=False)
    numbering = forms.ChoiceField(
        label="As a chapter, it is",
        widget=forms.RadioSelect,
        initial="number",
        choices=[
            ("number", "Numbered"),
            ("appendix", "An appendix"),
            ("none", "Without a number, like the summary"),
        ],
    )

    def __init__(self, *args: Any, outline: Outline, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        parent = self.fields["parent"]
        assert isinstance(parent, forms.ChoiceField)
        present = outline.entries.get(self.initial.get("parent", TOP))
        hidden = [(present.key, present.label)] if present and present.state == "hidden" else []
        parent.choices = [(TOP, "No other section: it is a chapter"), *_sections(outline), *hidden]


class MoveForm(forms.Form):
    section = forms.ChoiceField(
        label="To the section",
        help_text="It follows that section’s text. Edit the section to place it within the text.",
    )

    def __init__(self, *args: Any, outline: Outline, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        section = self.fields["section"]
        assert isinstance(section, forms.ChoiceField)
        section.choices = _sections(outline)


class PictureForm(forms.Form):
    file = forms.FileField(
        label="Picture",
        help_text="PNG or JPEG, up to 25 MB.",
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
    )
    name = forms.CharField(
        max_length=60,
        required=False,
        help_text="A word by which your text calls it. Left empty, it is the file’s name. "
        "A picture of the same name is replaced.",
    )

    def clean(self) -> dict[str, Any]:
        if not (file := self.cleaned_data.get("file")):
            return {}
        if file.size > LARGEST_FILE:
            raise forms.ValidationError({"file": "The file is larger than 25 MB."})
        name = self.cleaned_data.get("name") or PureWindowsPath(file.name).stem
        return {"name": name, "content": file.read()}


class EarlierValueForm(forms.Form):
    measurand = forms.ModelChoiceField(Measurand.objects.none(), empty_label=None)
    source = forms.CharField(
        label="Earlier comparison", max_length=120, help_text="Its code, as in its report."
    )
    value = NumberField(label="Its reference value", help_text="In the unit of the measurand.")
    standard_uncertainty = NumberField(positive=True)
    element = forms.ChoiceField(
        label="Impurity",
        required=False,
        choices=[("", "None: the value is of the measurand"), *((e, e) for e in sorted(SYMBOLS))],
        help_text="In a purity comparison, the value may be of one impurity. Give it in mg/kg.",
    )

    def __init__(self, *args: Any, comparison: Comparison, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        measurand = self.fields["measurand"]
        assert isinstance(measurand, forms.ModelChoiceField)
        measurand.queryset = comparison.measurands.all()

    def clean_source(self) -> str:
        return clean_name(self.cleaned_data["source"])
