"""An evaluation in plain words."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from comparisons.common.wording import listed
from estimators import METHODS
from estimators.equivalence import usual_doe
from estimators.evaluation import rows_set_aside
from estimators.options import COMMON, COVARIANCE, Option
from estimators.rounding import MISSING, format_uncertainty, format_value
from reports.exhibits.measurand import Evaluated, Measurand, has_does, typeset
from reports.exhibits.terms import GENERAL, Terms

# The one option of a link.
_SAMPLE_SD = next(option for option in COMMON if option.name == "sample_sd")
_FINDINGS = {
    "homogeneous": ("homogeneous", "heterogeneous"),
    "symmetric": ("symmetric", "asymmetric"),
    "gaussian": ("Gaussian", "not Gaussian"),
}
_DOES = {
    "recognising": "The dark uncertainty counts in U(d) of every result.",
    "ignoring": "The dark uncertainty is added to the uncertainty of no result.",
    "as-needed": "The dark uncertainty counts in U(d) only for results "
    "that would be inconsistent without it.",
}
_SETTINGS = {
    ("dispersion_corrected", "yes"): "Corrected for excess dispersion",
    ("knapp_hartung", "yes"): "Knapp-Hartung adjustment",
    ("covariance", "no"): "U(d) without covariance",
    ("uncertainty", dict(METHODS["median"].own_options[0].choices)["muller"]): "u after Müller",
}


def is_consensus(evaluation: Evaluated) -> bool:
    """Whether the reference value is computed from the included results alone."""
    return not evaluation["link"] and evaluation["method"] not in ("given", "own-reference")


def method_in_words(evaluation: Evaluated, terms: Terms = GENERAL) -> list[str]:
    """Paragraphs that say how the reference value and the DoEs were found."""
    rows = evaluation["results"]
    included = sum(row["included"] for row in rows)
    share = f"{included} of the {len(rows)}" if included < len(rows) else f"all {included}"
    # A stored description may have been corrected since.
    known = METHODS.get(evaluation["method"])
    method = terms.say(known.summary) if known else evaluation["description"]
    if is_consensus(evaluation):
        method += f" The evaluation includes {share} results."
    if evaluation["dark_uncertainty"]:
        method += f" {_DOES[evaluation['options']['doe']]}"
    if settings := _settings_in_words(evaluation):
        method += f" These settings differ from the usual ones. {settings}"
    return [*_path_in_words(evaluation), method]


def _settings_in_words(evaluation: Evaluated) -> str:
    """Those that change a formula. Sizes in the results' unit are stated with their tables."""
    return " ".join(
        f"{option.label}: {value}."
        for option, value in chosen_options(evaluation, Measurand(""))
        if (option.group == "method" or option is COVARIANCE) and not option.in_unit
    )


def findings_in_words(evaluation: Evaluated) -> str:
    """Needs `evaluation["decision_tree"]`."""
    steps = evaluation["decision_tree"]["steps"]
    return listed(_FINDINGS[step["name"]][not step["answer"]] for step in steps)


def _path_in_words(evaluation: Evaluated) -> list[str]:
    tree = evaluation["decision_tree"]
    if not tree:
        return []
    words = f"The decision tree treats the results as {findings_in_words(evaluation)}."
    if any(step["overruled"] for step in tree["steps"]):
        words += f" A test was overruled, for this reason: “{tree['reason']}”."
    return [f"{words} This leads to the method “{evaluation['title']}”."]


def share_that_agrees(verdicts: Iterable[bool | None]) -> str:
    """Such as "9 of 11". None is no verdict."""
    judged = [verdict for verdict in verdicts if verdict is not None]
    return f"{sum(judged)} of {len(judged)}" if judged else MISSING


def reference_in_words(evaluation: Evaluated, measurand: Measurand) -> str:
    """Such as "203.1 mg/kg, u = 1.1 mg/kg"."""
    if evaluation["reference"]["value"] is None:
        return several_references(evaluation) or f"no {measurand.terms.reference}"
    value = measurand.with_unit(reference_value(evaluation))
    return f"{value}, u = {measurand.with_unit(reference_uncertainty(evaluation))}"


def several_references(evaluation: Evaluated) -> str:
    """What stands in the place of the one reference value, if there are several."""
    if evaluation["reference"]["value"] is not None or not has_does(evaluation):
        return ""
    details = evaluation["details"] or {}
    if len(details.get("artefacts", ())) == 1:
        return "a line in time"
    return f"one for each {'artefact' if 'artefacts' in details else 'result'}"


def reference_value(evaluation: Evaluated) -> str:
    reference = evaluation["reference"]
    return format_value(reference["value"], reference["standard_uncertainty"])


def reference_uncertainty(evaluation: Evaluated, k: float = 1) -> str:
    """One figure, or "−lower / +upper" if the two sides differ."""
    reference = evaluation["reference"]
    lower, upper, u = (reference[f"{key}_uncertainty"] for key in ("lower", "upper", "standard"))
    if lower is not None:
        return f"−{format_uncertainty(k * lower)} / +{format_uncertainty(k * upper)}"
    return format_uncertainty(None if u is None else k * u)


def chosen_options(evaluation: Evaluated, measurand: Measurand) -> list[tuple[Option, str]]:
    """The options that were not left at their default, each with its value in words."""
    method = METHODS.get(evaluation["requested_method"])
    usual = usual_doe(bool(evaluation["dark_uncertainty"]), evaluation["convergence"])
    return [
        (option, _option_in_words(option, value, measurand))
        for option in (method.options if method else (_SAMPLE_SD,))
        if (value := evaluation["options"].get(option.name)) not in (None, option.default)
        and (option.name, value) != ("doe", usual)  # it is always filled in
    ]


def setting_in_words(option: Option, value: str) -> str:
    """As short as a table's cell needs it."""
    return _SETTINGS.get((option.name, value), f"{option.label}: {value}")


def _option_in_words(option: Option, value: Any, measurand: Measurand) -> str:
    match option.kind:
        case "boolean":
            return "yes" if value else "no"
        case "choice":
            return dict(option.choices).get(value, value)
        case "number":
            number = exactly(value)
            return measurand.with_unit(number) if option.in_unit else number
        case "pairs":
            return "; ".join(f"{first}, {second}, {exactly(r)}" for first, second, r in value)
    return str(value)


def exactly(number: float) -> str:
    """A setting is shown unrounded, so that it can be typed in again."""
    digits = Decimal(repr(number)).normalize()
    return typeset(f"{digits:f}" if -10 < digits.adjusted() < 12 else f"{digits:e}")


def share_included(evaluation: Evaluated) -> str:
    included = sum(row["included"] for row in evaluation["results"])
    given = len(evaluation["results"]) + len(rows_set_aside(evaluation))
    share = f"{included} of the {given}" if included < given else f"all {included}"
    return f"{share} results"
