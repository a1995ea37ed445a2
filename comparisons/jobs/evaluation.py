"""The job behind an evaluation: from its frozen input to the estimators."""

from typing import Any

from comparisons.jobs.running import JobFailed, Progress
from estimators import EvaluationError, Result
from estimators.evaluation import evaluate_with, method_named
from estimators.linking import Parent, link


def compute(
    job_input: dict[str, Any], progress: Progress, *, trial: bool = False
) -> dict[str, Any]:
    method, options = job_input["method"], job_input["options"]
    try:
        results = [Result(**result) for result in job_input["results"]]
        if terms := job_input.get("link"):
            parent = Parent.from_dict(terms["parent"])
            return link(parent, results, terms["correlations"], method, **options).to_dict()
        asked = method_named(method), results, options, job_input["seed"], progress
        return evaluate_with(*asked, rough_claims=trial).to_dict()
    except EvaluationError as error:
        raise JobFailed(str(error)) from None
