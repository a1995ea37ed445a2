from collections.abc import Iterable
from typing import Any

from django import forms

from comparisons.actions.impurities import METHOD
from comparisons.forms.base import LongText
from reports.forms.evaluation import OptionsForm


class ImpuritiesForm(OptionsForm):
    """After validation, `settings` has the method's options."""

    reason = LongText(
        required=False,
        help_text="Needed if you tick an element. It goes on the record and in the report.",
    )

    def __init__(self, *args: Any, elements: Iterable[str], **kwargs: Any) -> None:
        options = [each for each in METHOD.options if each.name == "relative_floor"]
        super().__init__(*args, options=options, **kwargs)
        self.fields["declined"] = forms.MultipleChoiceField(
            label="Give no reference value to",
            choices=[(element, element) for element in elements],
            widget=forms.CheckboxSelectMultiple,
            required=False,
            help_text="Such as an element whose results spread too widely.",
        )
        self.order_fields(["declined", "reason"])

    def clean(self) -> None:
        self.settings = self.read(self.options.values())
