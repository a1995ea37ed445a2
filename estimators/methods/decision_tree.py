"""The decision tree of Possolo, Koepke, Newton and Winchester (2021)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from estimators.diagnostics import homogeneity_p, shapiro_wilk_p, symmetry_p
from estimators.errors import EvaluationError
from estimators.method import Fit, Method, Run
from estimators.methods import adaptive_weighted_average, hierarchical, weighted_median
from estimators.options import Option
from estimators.rounding import format_uncertainty, format_value, p_equals
from estimators.sample import Sample

NEAR = (0.4, 2.0)  # a p-value is near its threshold between these multiples of it


@dataclass(frozen=True)
class Question:
    name: str
    text: str
    test: str
    threshold: float

    def option(self) -> Option:
        return Option(
            self.name,
            self.text,
            f"Leave empty to let the {self.test} decide, at {self.threshold * 100:g} %.",
            "choice",
            choices=(("yes", "Yes"), ("no", "No")),
            group="tree",
        )


HOMOGENEOUS = Question("homogeneous", "Are the results homogeneous?", "Cochran Q test", 0.10)
SYMMETRIC = Question("symmetric", "Are the results symmetric?", "Miao-Gel-Gastwirth test", 0.05)
GAUSSIAN = Question("gaussian", "Are the results Gaussian?", "Shapiro-Wilk test", 0.05)
QUESTIONS = (HOMOGENEOUS, SYMMETRIC, GAUSSIAN)


def _follow(answers: Mapping[Question, bool]) -> tuple[tuple[Question, ...], Method]:
    """The questions on the path, and the method at its end."""
    gaussian = answers[GAUSSIAN]
    if answers[HOMOGENEOUS]:
        method = adaptive_weighted_average.METHOD if gaussian else weighted_median.METHOD
        return (HOMOGENEOUS, GAUSSIAN), method
    if answers[SYMMETRIC]:
        return QUESTIONS, hierarchical.GAUSS if gaussian else hierarchical.LAPLACE
    return (HOMOGENEOUS, SYMMETRIC), hierarchical.SKEW_STUDENT


def fit(sample: Sample, run: Run) -> Fit:
    x, u, options = sample.x, sample.u, run.options
    p = {HOMOGENEOUS: homogeneity_p(x, u), SYMMETRIC: symmetry_p(x), GAUSSIAN: shapiro_wilk_p(x, u)}
    answers = {
        question: options[question.name] == "yes"
        if options[question.name]
        else p[question] >= question.threshold
        for question in QUESTIONS
    }
    path, method = _follow(answers)
    steps = [_step(question, p[question], answers) for question in path]
    if any(step["overruled"] for step in steps) and not options["overrule_reason"]:
        raise EvaluationError("Give a reason for overruling a test (option overrule_reason).")
    fitted = method.fit(sample, run)
    for question, step in zip(path, steps, strict=True):
        other = _follow(answers | {question: not answers[question]})[1]
        wanted = step["near_threshold"] or step["overruled"]
        step["alternative"] = _alternative(other, sample, run, wanted)
    tree = {"steps": steps, "reason": options["overrule_reason"]}
    return replace(
        fitted,
        chosen=method,
        sections={**fitted.sections, "decision_tree": tree},
        warnings=(*fitted.warnings, *_warnings(steps)),
    )


def _step(question: Question, p: float, answers: Mapping[Question, bool]) -> dict[str, Any]:
    test_answer = p >= question.threshold
    return {
        "name": question.name,
        "question": question.text,
        "test": question.test,
        "p": p,
        "threshold": question.threshold,
        "test_answer": test_answer,
        "answer": answers[question],
        "overruled": answers[question] != test_answer,
        "near_threshold": NEAR[0] <= p / question.threshold <= NEAR[1],
    }


def _alternative(method: Method, sample: Sample, run: Run, with_figures: bool) -> dict[str, Any]:
    value = uncertainty = None
    if with_figures:
        other = method.fit(sample, hierarchical.aside(replace(run, progress=Run.progress)))
        value, uncertainty = sample.restore(other.value), other.uncertainty * sample.scale
    return {
        "method": method.name,
        "title": method.title,
        "value": value,
        "standard_uncertainty": uncertainty,
    }


def _warnings(steps: list[dict[str, Any]]) -> Iterator[str]:
    for step in steps:
        if step["near_threshold"]:
            other = step["alternative"]
            value, u = other["value"], other["standard_uncertainty"]
            yield (
                f"The {step['test']} gives {p_equals(step['p'])}, which is "
                f"{'above' if step['test_answer'] else 'below'} its threshold of "
                f"{step['threshold']:.2f}. The answer is not clear-cut: slightly "
                f"different values could lead to the other branch ({other['title']}). That would "
                f"give {format_value(value, u)} with a standard uncertainty of "
                f"{format_uncertainty(u)}."
            )


METHOD = Method(
    "decision-tree",
    "Decision tree",
    "Three tests ask whether the included results are homogeneous, symmetric and Gaussian. The "
    "answers choose one of five methods (Possolo, Koepke, Newton and Winchester, 2021).",
    fit,
    (
        *(question.option() for question in QUESTIONS),
        Option(
            "overrule_reason",
            "Reason for overruling",
            "Needed if an answer above differs from that of its test.",
            "text",
            group="tree",
        ),
        *hierarchical.SKEW_STUDENT.own_options,
    ),
    minimum_results=3,
    simulates=True,
)
