"""A follow-up's parent, and its linking laboratories."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.db.models import QuerySet

from comparisons import intake
from comparisons.forms.base import LongText, NumberField
from comparisons.forms.paste_boxes import PasteBox, answers_of
from comparisons.models import Measurand, Participant
from comparisons.status.links import Entered
from estimators import MAXIMUM_RESULTS
from estimators.linking import LINKS, USUAL_CORRELATION


class LinkingLaboratoriesForm(forms.Form):
    """After validation, `correlations` has the ticked laboratories."""

    def __init__(
        self,
        *args: Any,
        participants: Iterable[Participant],
        earlier: Mapping[str, float],
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.about_parent = list(self.fields)
        self.names = {each.pk: str(each) for each in participants}
        for key, name in self.names.items():
            self.fields[f"links_{key}"] = forms.BooleanField(
                label=name, required=False, initial=name in earlier
            )
            self.fields[f"r_{key}"] = NumberField(
                label=f"Correlation of {name}",
                required=False,
                initial=f"{earlier.get(name, USUAL_CORRELATION):g}",
            )

    def parent_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.about_parent]

    def laboratories(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"links_{key}"], self[f"r_{key}"]) for key in self.names]

    def clean(self) -> None:
        typed = self.cleaned_data
        self.correlations = {
            name: float(typed.get(f"r_{key}") or USUAL_CORRELATION)
            for key, name in self.names.items()
            if typed.get(f"links_{key}")
        }


class ParentForm(LinkingLaboratoriesForm):
    parent = forms.TypedChoiceField(
        help_text="A comparison is listed once its reporting is closed. The link itself waits "
        "for its final report."
    )

    def __init__(self, *args: Any, parents: QuerySet[Measurand], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        listed = {str(each.pk): each for each in parents}
        field = self.fields["parent"]
        assert isinstance(field, forms.TypedChoiceField)
        field.coerce = listed.get
        field.choices = [("", "")] + [
            (key, f"{each.comparison}: {each} ({intake.pretty_unit(each.unit)})")
            for key, each in listed.items()
        ]


class PublishedParentForm(LinkingLaboratoriesForm):
    """After validation, `entered` is the parent."""

    code = forms.CharField(label="Code of the parent", max_length=40)
    source = LongText(rows=2, help_text="The report that the figures come from. It is credited.")
    unit = forms.CharField(label="Unit of its figures", max_length=40)
    value = NumberField(label="Reference value")
    standard_uncertainty = NumberField(label="Its standard uncertainty", positive=True)
    sample_sd = NumberField(
        label="Standard deviation between the parent's bottles", required=False, positive=True
    )
    table = PasteBox(
        label="The parent's results",
        rows=7,
        help_text="Paste a table with the columns Laboratory, Value and u. Add a column Include "
        "if some results were left out of the reference value. The linking laboratories are "
        "enough for a fixed link.",
    )
    complete = forms.BooleanField(
        label="The table has every result behind the reference value, as a joint link needs",
        required=False,
    )

    def read_box(self, name: str, text: str, answers: intake.Answers) -> intake.Reading[Any]:
        unit = (self["unit"].data or "").strip()[:40]
        return intake.read_results(text, unit=unit, most=MAXIMUM_RESULTS, answers=answers)

    def box_cells(self, rows: Sequence[intake.LaboratoryResult]) -> list[list[str]]:
        figures = ("value", "standard_uncertainty", "expanded_uncertainty", "coverage_factor")
        return [
            ["Laboratory", "Value", "u", "U", "k", "Included"],
            *(
                [
                    row.laboratory,
                    *(getattr(row.result, n) for n in figures),
                    "yes" if row.included else "no",
                ]
                for row in rows
            ),
        ]

    def clean(self) -> None:
        super().clean()
        typed = self.cleaned_data
        if self.errors:
            return
        try:
            rows = self.read_box("table", typed["table"], answers_of(self, "table")).rows
        except intake.InputError as error:
            self.add_error("table", forms.ValidationError([str(each) for each in error.faults]))
        else:
            figures = ("unit", "value", "standard_uncertainty", "sample_sd", "complete")
            self.entered = Entered(results=tuple(rows), **{name: typed[name] for name in figures})


class LinkForm(forms.Form):
    methods = forms.MultipleChoiceField(
        label="Kind of link",
        choices=[(name, f"{title}. {summary}") for name, (title, summary) in LINKS.items()],
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one kind of link."},
    )
    sample_sd = NumberField(required=False)
    reason = LongText(rows=2, required=False, label="Remark", help_text="It goes on the record.")

    def __init__(self, *args: Any, unit: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["sample_sd"] = NumberField(
            label=f"Standard deviation between this comparison's bottles ({unit})",
            help_text="It is added in quadrature to every standard uncertainty. Leave it empty "
            "for none.",
            unit=unit,
            positive=True,
            required=False,
        )
