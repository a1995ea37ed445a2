"""Reference values and degrees of equivalence for interlaboratory comparisons."""

from estimators.errors import EvaluationError
from estimators.evaluation import ENGINE_VERSION, Evaluation, evaluate
from estimators.method import Method, Pattern
from estimators.options import Option
from estimators.registry import METHODS
from estimators.repetition import evaluate_again
from estimators.result import MAXIMUM_RESULTS, Result

__all__ = [
    "ENGINE_VERSION",
    "MAXIMUM_RESULTS",
    "METHODS",
    "Evaluation",
    "EvaluationError",
    "Method",
    "Option",
    "Pattern",
    "Result",
    "evaluate",
    "evaluate_again",
]
