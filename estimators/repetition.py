"""Computing a stored evaluation again."""

from collections.abc import Mapping
from typing import Any

from estimators.evaluation import Evaluation, evaluate
from estimators.linking import Parent, link
from estimators.result import Result


def evaluate_again(stored: Mapping[str, Any]) -> Evaluation:
    """Compute an evaluation or a link anew from the inputs in its `to_dict()`."""
    results = [Result.from_dict(row) for row in stored["results"]]
    method, options = stored["requested_method"], stored["options"]
    if section := stored.get("link"):
        linking = {row["laboratory"]: row["correlation"] for row in section["laboratories"]}
        return link(Parent.from_dict(section["parent"]), results, linking, method, **options)
    return evaluate(results, method, seed=stored["seed"], **options)
