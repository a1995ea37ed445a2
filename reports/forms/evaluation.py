"""Choosing methods and their settings. The fields come from the registry of methods."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django import forms

from comparisons.access import CurrentResult
from comparisons.forms.base import LongText, TickedRows
from comparisons.intake import InputError, read_number
from comparisons.models import CmcLimit
from comparisons.status.runs import SITE_DEFAULTS, included_in, site_defaults
from estimators import METHODS, EvaluationError
from estimators.method import Method, Pattern
from estimators.options import Option
from estimators.registry import methods_for

Settings = dict[str, Any]

_GROUPS = {
    "method": "Settings of the methods",
    "doe": "Degrees of equivalence, and correlations",
    "tree": "Overrule the decision tree",
    "prior": "Priors",
    "computation": "Computation",
}


def _field(option: Option, unit: str) -> forms.Field:
    """An empty field always means the default, so that a field left out changes nothing."""
    label = f"{option.label} ({unit})" if option.in_unit and unit else option.label
    common: Settings = {"label": label, "help_text": option.help, "required": False}
    if option.kind in ("boolean", "choice"):
        choices = dict(option.choices or (("yes", "Yes"), ("no", "No")))
        usual = choices.pop(_as_text(option.default), "(empty: automatic)")
        return forms.ChoiceField(choices=[("", usual), *choices.items()], **common)
    if option.kind in ("text", "pairs"):
        return LongText(rows=2, **common)
    hint = "required" if option.required else _as_text(option.default) or "automatic"
    widget = forms.TextInput({"class": "short", "placeholder": hint})
    return forms.CharField(max_length=60, widget=widget, **common)


def _on_the_site(option: Option) -> Option:
    return replace(option, default=SITE_DEFAULTS.get(option.name, option.default))


def _as_text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case list():
            return "; ".join(", ".join(map(str, row)) for row in value)
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


class OptionsForm(forms.Form):
    """A field for each option. Methods that share an option share its field."""

    def __init__(
        self, *args: Any, options: Iterable[Option], unit: str = "", **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.unit = unit
        self.options = {option.name: option for option in options}
        for name, option in self.options.items():
            self.fields[name] = _field(_on_the_site(option), unit)

    def read(self, options: Iterable[Option]) -> Settings:
        """What was typed for these options, without the defaults. Faults go to their fields."""
        settings = {}
        for option in map(_on_the_site, options):
            if option.name not in self.cleaned_data:
                continue
            typed = self.cleaned_data[option.name]
            try:
                if option.kind in ("number", "integer") and typed:
                    typed = read_number(typed, self.unit if option.in_unit else "") or typed
                value = option.read(typed)
            except (InputError, EvaluationError) as fault:
                self.add_error(option.name, str(fault).replace(f" (option {option.name})", ""))
            else:
                if value != option.default:
                    settings[option.name] = value
        overrules = any(self.options[name].group == "tree" for name in settings)
        if overrules and "overrule_reason" not in settings:
            self.add_error("overrule_reason", "Say why you answer in place of the test.")
        return settings


def initial_from(job_input: Mapping[str, Any]) -> Settings:
    """A form that starts from an earlier run."""
    options = job_input["options"].items()
    chosen = {name: _as_text(value) for name, value in options if value != SITE_DEFAULTS.get(name)}
    return chosen | {
        "methods": [job_input["method"]],
        "included": included_in(job_input["results"]),
    }


class OverruleForm(OptionsForm):
    """After validation, `settings` are those of the earlier run with the new answers."""

    def __init__(self, *args: Any, job_input: Mapping[str, Any]) -> None:
        options = [each for each in METHODS["decision-tree"].options if each.group == "tree"]
        super().__init__(*args, options=options, initial=initial_from(job_input))
        self.kept = {k: v for k, v in job_input["options"].items() if k not in self.options}

    def clean(self) -> None:
        answers = self.read(self.options.values())
        if not self.errors and not answers.keys() - {"overrule_reason"}:
            raise forms.ValidationError("Answer at least one question in place of its test.")
        self.settings = site_defaults("decision-tree") | self.kept | answers


class MethodsForm(OptionsForm):
    """After validation, `runs` has the settings of each chosen method.

    With `laboratories` it is for one measurand. Without, it leaves out whatever has a unit,
    unless the measurands of a `pattern` share the `unit`.
    """

    seed = forms.IntegerField(
        required=False,
        min_value=0,
        max_value=2**31 - 1,
        help_text="For a bootstrap or the sampler. Leave it empty for a new one. The same seed "
        "gives the same figures again.",
    )

    def __init__(
        self,
        *args: Any,
        laboratories: Sequence[str] | None,
        unit: str = "",
        pattern: str = Pattern.ONE_VALUE,
        **kwargs: Any,
    ) -> None:
        def suits(option: Option) -> bool:
            if pattern == Pattern.ONE_VALUE:
                return laboratories is not None or not (option.in_unit or option.kind == "pairs")
            known_unit = laboratories is not None or bool(unit)
            return option.name not in ("doe", "sample_sd") and (known_unit or not option.in_unit)

        self.methods_offered = [
            method
            for method in methods_for(pattern)
            if all(suits(option) for option in method.options if option.required)
        ]
        options = [
            each for method in self.methods_offered for each in method.options if suits(each)
        ]
        super().__init__(*args, options=options, unit=unit, **kwargs)
        if len(self.methods_offered) == 1:
            self.initial["methods"] = [self.methods_offered[0].name]
        self.laboratories = laboratories or ()
        self.fields["methods"] = forms.MultipleChoiceField(
            choices=[(method.name, method.title) for method in self.methods_offered],
            error_messages={"required": "Choose at least one method."},
        )
        if laboratories is not None:
            self.fields["included"] = forms.MultipleChoiceField(
                label="Results to include",
                choices=[(name, name) for name in laboratories],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )

    def clean(self) -> None:
        chosen = self.cleaned_data.get("methods", ())
        self.runs = {
            each.name: site_defaults(each.name) | self.read(each.options)
            for each in self.methods_offered
            if each.name in chosen
        }

    @property
    def without(self) -> list[str]:
        return [name for name in self.laboratories if name not in self.cleaned_data["included"]]

    def method_choices(self) -> list[tuple[Method, bool]]:
        chosen = self["methods"].value() or ()
        return [(method, method.name in chosen) for method in self.methods_offered]

    def groups(self) -> Iterator[Settings]:
        """The option fields under their headings, each with the methods that it applies to."""
        for group, title in _GROUPS.items():
            fields = [
                (
                    self[name],
                    " ".join(each.name for each in self.methods_offered if option in each.options),
                )
                for name, option in self.options.items()
                if option.group == group
            ]
            if group == "computation":
                simulating = " ".join(each.name for each in self.methods_offered if each.simulates)
                fields += [(self["seed"], simulating)] * bool(simulating)
            in_use = any(field.errors or field.value() for field, _ in fields)
            if fields:
                yield {"title": title, "fields": fields, "open": in_use or group == "method"}


class EvaluationForm(MethodsForm):
    reason = LongText(
        rows=2, required=False, label="Remark", help_text="It goes on the record with each run."
    )


class EvaluateAllForm(EvaluationForm):
    def __init__(self, *args: Any, measurands: Any, **kwargs: Any) -> None:
        super().__init__(*args, laboratories=None, **kwargs)
        self.fields["measurands"] = TickedRows(
            measurands,
            error_messages={"required": "Choose at least one measurand."},
        )
        if degree := self.fields.get("degree"):
            degree.widget.attrs["placeholder"] = "as before"
            degree.help_text += " If it is left empty, each measurand keeps its own, at first 1."

    def clean(self) -> None:
        super().clean()
        if self.cleaned_data.get("degree"):  # even the default then replaces a measurand's own
            for settings in self.runs.values():
                settings.setdefault("degree", self.options["degree"].default)


class AdoptionForm(forms.Form):
    """With `choices`, which holds for each measurand its label and runs, several at once."""

    reason = LongText(
        label="Reasons",
        help_text="Why this method and this set of results? It goes in the report.",
    )

    def __init__(
        self, *args: Any, choices: Mapping[int, tuple[str, list[tuple[int, str]]]] | None = None
    ) -> None:
        super().__init__(*args)
        self.selects = {key: f"measurand_{key}" for key in choices or {}}
        for key, (label, runs) in (choices or {}).items():
            self.fields[self.selects[key]] = forms.TypedChoiceField(
                label=label,
                choices=[("", "No change"), *runs],
                coerce=int,
                required=False,
                error_messages={"invalid_choice": "That evaluation can no longer be adopted."},
            )
        self.order_fields(self.selects.values())

    def clean(self) -> None:
        self.chosen = {
            key: run for key, name in self.selects.items() if (run := self.cleaned_data.get(name))
        }
        if self.selects and not self.chosen and not self.errors.keys() - {"reason"}:
            raise forms.ValidationError("Choose an evaluation for at least one measurand.")


class CmcLimitsForm(forms.Form):
    floor = forms.CharField(
        max_length=60,
        required=False,
        widget=forms.TextInput({"class": "short"}),
        help_text="No result will support a smaller expanded uncertainty. Leave it empty for none.",
    )
    no_claim = forms.TypedMultipleChoiceField(
        label="Results that support no claim",
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    reword = forms.TypedMultipleChoiceField(
        label="Decisions in force. Tick one to give it the reason below instead.",
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    reason = LongText(
        help_text="It goes in the report, with each thing that you change now. For decisions "
        "with different reasons, save one at a time."
    )
    seen = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(
        self,
        *args: Any,
        results: Iterable[CurrentResult],
        limits: list[CmcLimit],
        unit: str,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.fields["floor"].label = f"Floor for U ({unit})" if unit else "Floor for U"
        self.fields["no_claim"].choices = [  # type: ignore[attr-defined]
            *{each.participant.pk: _with_technique(each) for each in results}.items()
        ]
        self.fields["reword"].choices = [  # type: ignore[attr-defined]
            (each.pk, f"{each.participant or 'The floor'}: {each.reason}") for each in limits
        ]
        if not limits:
            self.fields["reword"].widget = forms.MultipleHiddenInput()


def _with_technique(result: CurrentResult) -> str:
    technique = result.reported.technique
    return f"{result.participant} ({technique})" if technique else str(result.participant)
