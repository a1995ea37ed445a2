"""The one exception that the package raises for bad input."""


class EvaluationError(ValueError):
    """The input cannot be evaluated. The message is written for the person who gave it."""
