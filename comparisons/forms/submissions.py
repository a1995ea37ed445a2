"""The reporting form: a part for each result, or a grid, and one for the whole submission."""

from collections.abc import Iterator
from copy import copy
from datetime import datetime
from typing import Any

from django import forms
from django.utils.safestring import mark_safe

from comparisons import intake
from comparisons.forms.attachments import AttachingForm, FilesField
from comparisons.forms.base import InstantForm, LongText
from comparisons.forms.paste_boxes import PasteBox, answers_of
from comparisons.forms.visit_grid import Grid
from comparisons.intake import Answers, InputError, Reading
from comparisons.intake.content import (
    Asked,
    AskedMeasurand,
    Content,
    Question,
    ReportedResult,
    is_purity,
)
from comparisons.intake.faults import quoted, shortlist
from comparisons.intake.values.asked_fields import applies, label_of
from comparisons.intake.values.one_result import BOXES, read_box
from comparisons.intake.values.pattern_fields import ONE_VALUE
from comparisons.intake.values.result_details import as_cells
from comparisons.models import Study, Submission, SubmissionDraft


def _line(label: str, help_text: str = "", max_length: int = 500) -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, max_length=max_length, required=False)


def _table(label: str, help_text: str) -> PasteBox:
    return PasteBox(label=label, help_text=help_text, required=False)


def _add_faults(form: forms.Form, error: InputError, fallback: str | None = None) -> None:
    for fault in error.faults:
        name = fallback or (fault.field if fault.field in form.fields else None)
        form.add_error(name, str(fault) if fault.row else fault.message)


class ResultForm(forms.Form):
    """Left empty, it reports nothing."""

    value = _line("Value", max_length=100)
    standard_uncertainty = _line(mark_safe("Standard uncertainty <i>u</i>"), max_length=100)
    expanded_uncertainty = _line(mark_safe("Expanded uncertainty <i>U</i>"), max_length=100)
    coverage_factor = _line(mark_safe("Coverage factor <i>k</i>"), max_length=100)
    dof = _line(mark_safe("Degrees of freedom <i>ν</i>"), max_length=100)

    artefact = _line("Artefact", "If it is of one.", max_length=40)
    visit = _line("Visit", "Its number, if you had the artefact more than once.", max_length=10)
    shared_uncertainty = _line(mark_safe("Shared <i>u</i>"), max_length=100)
    replicates = _table("Replicates", "One value per line, or cells pasted with their headings.")
    replicate_count = _line("Number of replicates", "If you do not list them.")
    sample_mass = _line("Smallest sample mass / g")
    bottles = _line("Bottles used")
    measured_from = _line("Measured from", "Such as 2027-01-31.")
    measured_to = _line("Measured to")
    budget = _table(
        "Uncertainty budget",
        "Paste a table with the columns Source, Contribution and, if known, Degrees of freedom. "
        "A contribution is a standard uncertainty, in the unit of the result or in %.",
    )
    impurities = _table(
        "Impurities",
        "For a purity by difference; leave it empty for a direct assay. Paste a table with the "
        "columns Element, Value and u, in mg/kg, and if you like Basis (measured or estimated), "
        "Technique and Subcontracted. Write a limit as < 0.01.",
    )
    technique = _line("Technique", "Such as ICP-MS, or coulometry.")
    calibration = _line("Calibration", "Such as isotope dilution.")
    calibrant = _line("Calibrant")
    traceability = _line("Source of traceability")
    quality_control = LongText(label="Quality control", required=False, rows=2)
    sample_preparation = LongText(label="Sample preparation", required=False, rows=2)

    FIGURES = ("value", "standard_uncertainty", "expanded_uncertainty", "coverage_factor", "dof")
    QUANTITY = ("measurand", "unit", "artefact", "visit")
    _OF_CHEMISTRY = ("bottles", "technique", "calibration", "sample_preparation")  # in their words

    def __init__(
        self,
        data: Any,
        *,
        prefix: str,
        before: ReportedResult | None,
        within: Asked,
        measurand: AskedMeasurand | None = None,
        study: str = Study.KEY,
    ) -> None:
        """With no measurand, it is for an information value, which names its own."""
        initial = intake.typed_fields(before) | {"measurand": before.measurand} if before else {}
        # Django would copy every field for each measurand. Only the figures differ between them.
        shared = self.base_fields
        vars(self)["base_fields"] = {n: self.base_fields[n] for n in self.FIGURES}
        super().__init__(data, prefix=prefix, initial=initial)
        self.fields = shared | self.fields
        self.before, self.asked, self.study = before, measurand, study
        self.visits = within.visits
        self.result: ReportedResult | None = None
        self.notes: list[str] = []
        if measurand is None:
            self.fields["measurand"] = _line("Quantity", max_length=120)
            self.fields["unit"] = _line("Unit", max_length=40)
        else:
            for name in self.FIGURES[:3]:
                self.fields[name].help_text = intake.pretty_unit(measurand.unit)
        self.fields["dof"].help_text = "Leave it empty if infinite."
        for name in list(self.fields):
            wanted = name != "impurities" or (measurand and is_purity(measurand))
            if not (initial.get(name) or (wanted and applies(name, within.pattern))):
                del self.fields[name]
            elif within.pattern != ONE_VALUE and name in self._OF_CHEMISTRY:
                field = self.fields[name] = copy(self.fields[name])
                field.label, field.help_text = label_of(name, within.pattern, str(field.label)), ""

    @property
    def registered(self) -> bool:
        return self.asked is not None and self.study in self.asked.studies

    @property
    def in_use(self) -> bool:
        return any(field.value() for field in self)

    @property
    def quantity(self) -> list[forms.BoundField]:
        return [self[name] for name in self.QUANTITY if name in self.fields]

    @property
    def figures(self) -> list[forms.BoundField]:
        return [self[name] for name in self.FIGURES]

    @property
    def details(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in (*self.FIGURES, *self.QUANTITY)]

    box_cells = staticmethod(as_cells)

    def read_box(self, name: str, text: str, answers: Answers) -> Reading[Any]:
        settling = self.fields.keys() & {*self.FIGURES, "sample_mass"}
        typed = {field: self[field].data or "" for field in settling}
        unit = self.asked.unit if self.asked else intake.clean_name(self["unit"].data or "")
        return read_box(name, typed | {name: text}, unit=unit[:40], answers=answers)

    @property
    def takes_impurities(self) -> bool:
        return "impurities" in self.fields

    @property
    def has_details(self) -> bool:
        return any(field.value() for field in self.details)

    def clean(self) -> dict[str, Any]:
        typed = self.cleaned_data
        if self.errors or not any(text.strip() for text in typed.values()):
            return typed
        answers = {name: answers_of(self, name) for name in BOXES if name in self.fields}
        changed = self.before is None or any(answers.values())
        if not changed and all(typed[name].split() == self.initial[name].split() for name in typed):
            self.result = self.before  # untouched, so what was first typed stays with it
            return typed
        name = self.asked.name if self.asked else intake.clean_name(typed["measurand"])
        if not name:
            self.add_error("measurand", "Say which quantity this is.")
            return typed
        try:
            reading = intake.read_result(
                {
                    field: text
                    for field, text in typed.items()
                    if field not in ("measurand", "unit")
                },
                measurand=name,
                unit=self.asked.unit if self.asked else intake.clean_name(typed["unit"]),
                study=self.study,
                information=self.asked is None,
                answers=answers,
                visits=self.visits,
            )
        except InputError as error:
            _add_faults(self, error)
        else:
            self.result, self.notes = reading.rows[0], [f"{name}: {n}" for n in reading.notes]
        return typed


class WholeForm(AttachingForm):
    """What belongs to no single result."""

    moisture = _table(
        "Moisture weighings",
        "Paste a table with the columns Wet mass, Dry mass and, if they include it, "
        "Container mass, in g.",
    )
    comments = LongText(required=False)
    attachments = FilesField(help_text="Only those who may see your results can open them.")
    revision = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(
        self, data: Any, files: Any, *, asked: Asked, start: SubmissionDraft | Submission | None
    ) -> None:
        before = start.content if start else Content()
        initial = {
            "moisture": intake.as_text(before.moisture),
            "comments": "\n".join(filter(None, [before.comments, *_stranded(before, asked)])),
            "revision": start.revision if isinstance(start, SubmissionDraft) else "",
        }
        super().__init__(data, files, initial=initial)
        self.questions = {f"answer_{n}": question for n, question in enumerate(asked.questions)}
        answers = {
            name: _answer_field(question, before.answers.get(question.text, ""))
            for name, question in self.questions.items()
        }
        self.fields = answers | self.fields
        if not (asked.dry_mass_procedure or before.moisture):
            del self.fields["moisture"]
        self.offer_to_remove(start.attachments.all() if start else ())

    box_cells = staticmethod(as_cells)

    def read_box(self, name: str, text: str, answers: Answers) -> Reading[Any]:
        return intake.read_moisture(text, answers=answers)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        answers = {}
        for name, question in self.questions.items():
            try:
                answers[question.text] = intake.read_answer(question, data.get(name, ""))
            except InputError as error:
                _add_faults(self, error, name)
        data["answers"] = {question: answer for question, answer in answers.items() if answer}
        try:
            said = answers_of(self, "moisture") if "moisture" in self.fields else {}
            data["moisture"] = self.read_box("moisture", data.get("moisture", ""), said).rows
        except InputError as error:
            _add_faults(self, error, "moisture")
        return data


def _stranded(before: Content, asked: Asked) -> Iterator[str]:
    """Answers for which an amended protocol has no field any more."""
    questions = {question.text: question for question in asked.questions}
    for text, answer in before.answers.items():
        question = questions.get(text)
        if question is None or (question.kind == "choice" and answer not in question.choices):
            yield f"{text}: {answer}"


def _answer_field(question: Question, answer: str) -> forms.Field:
    label = question.text + (f" / {intake.pretty_unit(question.unit)}" if question.unit else "")
    if question.kind == "choice":
        choices = [("", "–"), *((choice, choice) for choice in question.choices)]
        return forms.ChoiceField(label=label, choices=choices, required=False, initial=answer)
    return forms.CharField(label=label, max_length=2000, required=False, initial=answer)


class ReportingForm:
    """Its parts, validated and read together."""

    def __init__(
        self, data: Any, files: Any, *, asked: Asked, start: SubmissionDraft | Submission | None
    ) -> None:
        self.before = start.content if start else Content()
        results = self.before.results
        self.whole = WholeForm(data, files, asked=asked, start=start)
        self.grid = Grid(data, asked=asked, before=self.before) if asked.circulates else None
        self.nominated = [] if self.grid else list(_nominated_parts(data, asked, results))
        # One more than there are, for the next.
        information = [*(result for result in results if result.information), None]
        self.information = [
            ResultForm(
                data,
                prefix=f"info{n}",
                before=each,
                within=asked,
                study=each.study if each else Study.KEY,
            )
            for n, each in enumerate(information)
        ]
        self.parts = [*self.nominated, *self.information]

    def is_valid(self, *, result_needed: bool = True) -> bool:
        verdicts = [form.is_valid() for form in (self.whole, *self.parts)]
        if self.grid and self.whole.is_bound:
            verdicts.append(self.grid.is_valid())
            if strays := self.grid.strays:
                self.whole.add_error(
                    None,
                    "Your visits or the measurands changed after you opened this page. "
                    f"There is no longer a row for {shortlist(map(quoted, strays), 100)}.",
                )
                return False
        if result_needed and all(verdicts) and not self.content.results:
            self.whole.add_error(None, "Give at least one result.")
            return False
        return all(verdicts)

    @property
    def notes(self) -> list[str]:
        return [note for part in (self.grid, *self.parts) if part for note in part.notes]

    @property
    def changes_anything(self) -> bool:
        whole = self.whole.cleaned_data
        files = whole["attachments"] or whole.get("remove")
        # A blank form may have been opened before a colleague sent something.
        typed = intake.changes_between(Content(), self.content)
        return bool(files or (typed and intake.changes_between(self.before, self.content)))

    @property
    def content(self) -> Content:
        whole = self.whole.cleaned_data
        in_grid = self.grid.results if self.grid else []
        results = (*in_grid, *(part.result for part in self.parts if part.result))
        return Content(results, whole["moisture"], whole["answers"], whole["comments"])


def _nominated_parts(
    data: Any, asked: Asked, results: tuple[ReportedResult, ...]
) -> Iterator[ResultForm]:
    before = {(each.measurand, each.study): each for each in results if not each.information}
    for study in Study.values if asked.pilot_code else [Study.KEY.value]:
        for n, measurand in enumerate(asked.measurands):
            earlier = before.get((measurand.name, study))
            if study == Study.PILOT and not (measurand.in_pilot or earlier):
                continue
            if measurand.studies and study not in measurand.studies and not earlier:
                continue  # the other study was chosen for it
            yield ResultForm(
                data,
                prefix=f"{study}{n}",
                before=earlier,
                within=asked,
                measurand=measurand,
                study=study,
            )


class SendForm(InstantForm):
    reason = LongText(
        label="Reason for this version",
        required=False,  # the action knows whether it is
        help_text="As secret as the results themselves.",
    )
    lock = forms.BooleanField(
        label="These results are final: lock them",
        required=False,
        help_text="You then cannot send another version, "
        "and reporting can close before the deadline.",
    )
    revision = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, by_coordinator: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["day"].label, self.fields["day"].required = "It arrived on", False
        self.fields["day"].help_text = "If you leave this empty, it arrived just now."
        self._show(day=by_coordinator, time=by_coordinator)

    def fit_to_show(self, *, asks_reason: bool, can_lock: bool) -> None:
        self.fields["reason"].required = asks_reason
        self._show(reason=asks_reason or self.has_error("reason"), lock=can_lock)

    def _show(self, **shown: bool) -> None:
        self.fields = {name: field for name, field in self.fields.items() if shown.get(name, True)}

    def arrived_at(self, now: datetime) -> datetime | None:
        if not self.cleaned_data.get("day"):
            return None
        today = (
            self.cleaned_data["time"] is None and 0 < (self.instant - now).total_seconds() < 86400
        )
        return now if today else self.instant
