"""A submission as JSON. Its numbers go through the same reader as those typed into a form."""

from typing import Any

from rest_framework import serializers

from comparisons import intake
from comparisons.intake import Fault, InputError
from comparisons.intake.content import (
    Asked,
    BudgetLine,
    Content,
    Impurity,
    MoistureWeighing,
    Replicate,
    ReportedResult,
)
from comparisons.intake.values.submission_size import check_content, check_counts
from comparisons.models import Study
from keycomp.api.shapes import NumberText

TABLES: dict[str, Any] = {"replicates": Replicate, "budget": BudgetLine, "impurities": Impurity}


def _number(help_text: str = "") -> NumberText:
    return NumberText(max_length=100, allow_blank=True, default="", help_text=help_text)


def _text(max_length: int = 500) -> serializers.CharField:
    return serializers.CharField(max_length=max_length, allow_blank=True, default="")


class ReplicateSerializer(serializers.Serializer):
    value = NumberText(max_length=100)
    bottle = _number("Its number.")
    date = _text()
    sample_mass = _number("In g.")


class BudgetLineSerializer(serializers.Serializer):
    source = serializers.CharField(max_length=500)  # type: ignore[assignment]
    contribution = NumberText(max_length=100)
    dof = _number()
    evaluation_type = _text()


class ImpuritySerializer(serializers.Serializer):
    element = serializers.CharField(max_length=40)
    value = NumberText(max_length=100, help_text="In mg/kg.")
    standard_uncertainty = _number()
    basis = serializers.ChoiceField(["measured", "estimated", "limit"], default="measured")
    technique = _text()
    subcontracted = serializers.BooleanField(default=False)


class MoistureSerializer(serializers.Serializer):
    wet_mass = NumberText(max_length=100, help_text="In g, with the container.")
    dry_mass = NumberText(max_length=100)
    container_mass = _number()
    bottle = _number("Its number.")


class ResultSerializer(serializers.Serializer):
    measurand = serializers.CharField(max_length=120, help_text="Its name.")
    value = NumberText(max_length=100, help_text="The digits are kept as written.")
    unit = serializers.CharField(
        max_length=40, allow_blank=True, default="", help_text="The measurand's, if left out."
    )
    study = serializers.ChoiceField(
        Study.choices, required=False, help_text="The one that you registered for, if left out."
    )
    information = serializers.BooleanField(default=False)
    less_than = serializers.BooleanField(default=False)
    as_typed = serializers.DictField(
        child=serializers.CharField(), read_only=True, help_text="What had to be converted."
    )
    standard_uncertainty = _number()
    expanded_uncertainty = _number()
    coverage_factor = _number()
    dof = _number("Infinite, if left out.")
    artefact = serializers.CharField(
        max_length=40,
        allow_blank=True,
        required=False,
        help_text="In a circulation: its name. It can be left out if you have had only one.",
    )
    visit = NumberText(
        max_length=10,
        allow_blank=True,
        required=False,
        help_text="In a circulation: 2 for the second time that you had that artefact. "
        "If left out, it follows from the date.",
    )
    shared_uncertainty = NumberText(
        max_length=100,
        allow_blank=True,
        required=False,
        help_text="In a circulation: the part of u that is common to all your results.",
    )
    replicate_count = _number()
    sample_mass = _number("The smallest, in g.")
    bottles = _text()
    measured_from = _text()
    measured_to = _text()
    technique = _text()
    calibration = _text()
    calibrant = _text()
    traceability = _text()
    quality_control = _text(20_000)
    sample_preparation = _text(20_000)
    replicates = ReplicateSerializer(many=True, default=list)
    budget = BudgetLineSerializer(many=True, default=list)
    impurities = ImpuritySerializer(many=True, default=list)


class ContentSerializer(serializers.Serializer):
    results = serializers.ListField(child=ResultSerializer(), min_length=1)
    moisture = MoistureSerializer(many=True, default=list)
    answers = serializers.DictField(
        child=NumberText(max_length=2000, allow_blank=True),
        default=dict,
        help_text="To the protocol's questions, by their text.",
    )
    comments = _text(20_000)


def check_size(sent: Any) -> None:
    """Before any field is validated, which is slow. So `sent` may have any shape."""

    def part(whole: Any, name: str) -> list[Any] | dict[str, Any]:
        found = whole.get(name) if isinstance(whole, dict) else None
        return found if isinstance(found, list | dict) else []

    results = part(sent, "results")
    information = sum(
        isinstance(each, dict) and each.get("information") is True for each in results
    )
    check_counts(len(results), information)
    rows = sum(len(part(each, table)) for each in results for table in TABLES)
    check_counts(0, 0, rows + len(part(sent, "moisture")) + len(part(sent, "answers")))


def read_content(sent: dict[str, Any], asked: Asked) -> Content:
    """Raises one `InputError` with all the faults."""
    faults: list[Fault] = []

    def attempt(place: str, read: Any, *arguments: Any) -> Any:
        try:
            return read(*arguments)
        except InputError as error:
            for fault in error.faults:
                field = f"{place}.{fault.field}".strip(".")
                faults.append(Fault(f"{field}: {fault}", field=field))

    results = [
        attempt(f"results.{n}", _result, each, asked) for n, each in enumerate(sent["results"])
    ]
    weighed = intake.as_text([MoistureWeighing(**row) for row in sent["moisture"]])
    moisture = attempt("moisture", intake.read_moisture, weighed)
    answers = {
        text: attempt("answers", _answer, text, answer, asked)
        for text, answer in sent["answers"].items()
    }
    if faults:
        raise InputError(faults)
    answers = {text: answer for text, answer in answers.items() if answer}
    content = Content(tuple(results), tuple(moisture.rows), answers, sent["comments"])
    check_content(content)
    return content


def _result(sent: dict[str, Any], asked: Asked) -> ReportedResult:
    typed = dict(sent)
    name, information = intake.clean_name(typed.pop("measurand")), typed.pop("information")
    measurand = next((each for each in asked.measurands if each.name == name), None)
    unit, registered = (measurand.unit, measurand.studies) if measurand else (None, ())
    study = typed.pop("study", registered[0] if registered else Study.KEY.value)
    if unit is None and not (information and name):
        raise InputError([Fault(f"{asked.comparison} has no such measurand.", field="measurand")])
    if typed.pop("less_than"):
        typed["value"] = f"< {typed['value'].lstrip('< ')}"
    for table, row_class in TABLES.items():
        typed[table] = intake.as_text([row_class(**row) for row in typed[table]])
    wanted = (typed["unit"] or unit or "") if information else unit or ""
    reading = intake.read_result(
        typed,
        measurand=name,
        unit=wanted,
        study=study,
        information=information,
        visits=asked.visits,
    )
    return reading.rows[0]


def _answer(text: str, answer: str, asked: Asked) -> str:
    for question in asked.questions:
        if question.text == text:
            return intake.read_answer(question, answer)
    raise InputError("The protocol does not ask one of these questions.")
