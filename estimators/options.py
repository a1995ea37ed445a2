"""A method's settings, described well enough to build a form and to read typed text."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from estimators.errors import EvaluationError

MOST_DRAWS_TIMES_RESULTS = 20_000_000
_YES = ("true", "yes", "on", "1")
_NO = ("false", "no", "off", "0")


@dataclass(frozen=True)
class Option:
    """One setting. None or empty text means the default; a default of None means automatic."""

    name: str
    label: str
    help: str
    kind: Literal["boolean", "choice", "number", "integer", "text", "pairs"]
    default: Any = None
    choices: tuple[tuple[str, str], ...] = ()
    required: bool = False
    positive: bool = False
    minimum: float | None = None
    maximum: float | None = None
    in_unit: bool = False  # in the unit of the results
    group: Literal["method", "tree", "prior", "doe", "computation"] = "method"

    def read(self, given: Any) -> Any:
        """The value to compute with, from a Python value or from text."""
        if given is None or (isinstance(given, str) and not given.strip()):
            if self.required:
                raise self._refusal("must be given")
            return self.default
        match self.kind:
            case "boolean":
                return self._boolean(given)
            case "choice":
                return self._choice(given)
            case "number":
                return self._number(given)
            case "integer":
                return self._integer(given)
            case "pairs":
                return self._pairs(given)
        return str(given).strip()

    def _boolean(self, given: Any) -> bool:
        word = str(given).strip().lower()
        if word not in _YES + _NO:
            raise self._refusal(f"must be true or false, not “{given}”")
        return word in _YES

    def _choice(self, given: Any) -> str:
        names = [name for name, _ in self.choices]
        word = str(given).strip().lower()
        if "yes" in names and word in _YES + _NO:
            return "yes" if word in _YES else "no"
        if word not in names:
            raise self._refusal(f"must be one of {', '.join(names)}, not “{given}”")
        return word

    def _number(self, given: Any) -> float:
        try:
            number = float(str(given).replace("−", "-"))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise self._refusal(f"must be a number, not “{given}”")
        if self.positive and number <= 0:
            raise self._refusal("must be above zero")
        if self.minimum is not None and number < self.minimum:
            raise self._refusal(f"must be at least {self.minimum}")
        if self.maximum is not None and number > self.maximum:
            raise self._refusal(f"must be at most {self.maximum}")
        return number

    def _integer(self, given: Any) -> int:
        number = self._number(given)
        if not number.is_integer():
            raise self._refusal(f"must be a whole number, not “{given}”")
        return int(number)

    def _pairs(self, given: Any) -> list[list[Any]]:
        """Rows of two names and a number; as text, "A, B, 0.5; A, C, 0.3"."""
        if isinstance(given, str):
            lines = given.replace("\n", ";").split(";")
            given = [_cells(line.strip()) for line in lines if line.strip()]
        try:
            rows = [(first.strip(), second.strip(), number) for first, second, number in given]
        except (TypeError, ValueError, AttributeError):
            example = "Calibrant, Lab A, 0.02" if self.in_unit else "Lab A, Lab B, 0.5"
            raise self._refusal(f"must be written like “{example}; …”") from None
        return [[first, second, self._number(number)] for first, second, number in rows]

    def _refusal(self, fault: str) -> EvaluationError:
        return EvaluationError(f"{self.label} (option {self.name}) {fault}.")


def _cells(line: str) -> list[str]:
    """Typed with commas, or pasted from a spreadsheet. The number may have a decimal comma."""
    # A comma in brackets belongs to a name, as in "Lab A (R1, 2)".
    cells = (
        line.split("\t") if line.count("\t") == 2 else re.split(r",(?![^(]*\))", line, maxsplit=2)
    )
    if not re.fullmatch(r"[1-9]\d{0,2},\d{3}", number := cells[-1].strip()):  # may be thousands
        cells[-1] = re.sub(r"(?<=\d),(?=\d)", ".", number)
    return cells


def read_flag(given: Any, subject: str) -> bool:
    """Python takes any text for true, "no" among them. So does it NaN, a table's empty cell."""
    if isinstance(given, str):
        word = given.strip().lower()
        if word in (*_YES, "y", "t", "x", "include", "included"):
            return True
        if word in (*_NO, "n", "f", "", "exclude", "excluded"):
            return False
    elif not (isinstance(given, float) and math.isnan(given)):
        return bool(given)
    raise EvaluationError(f"{subject} must be true or false, not “{given}”.")


def read_options(options: Iterable[Option], given: Mapping[str, Any], owner: str) -> dict[str, Any]:
    """A value for each of `options`. An unknown name is refused."""
    known = {option.name: option for option in options}
    if unknown := [name for name in given if name not in known]:
        raise EvaluationError(
            f"The method {owner} has no option “{unknown[0]}”. Its options are: {', '.join(known)}."
        )
    return {name: option.read(given.get(name)) for name, option in known.items()}


def check_draws(draws: int | None, results: int) -> None:
    """Refuse more draws than time and memory allow for this many results."""
    most = MOST_DRAWS_TIMES_RESULTS // results
    if draws and draws > most:
        raise EvaluationError(f"With {results} results, at most {most} draws can be asked for.")


DRAWS = Option(
    "draws",
    "Number of draws",
    "Leave empty for as many as a stable answer needs. A Markov chain runs on if it needs more.",
    "integer",
    minimum=1000,
    maximum=1_000_000,
    group="computation",
)
COVARIANCE = Option(
    "covariance",
    "Allow for each result's share in the reference value",
    "An included result is correlated with the reference value, which makes U(d) smaller.",
    "boolean",
    default=True,
    group="doe",
)
COMMON = (
    Option(
        "doe",
        "Dark uncertainty in the degrees of equivalence",
        "Leave empty for the usual choice of the method.",
        "choice",
        choices=(
            ("recognising", "Counts for all results"),
            ("ignoring", "Counts for no result"),
            ("as-needed", "Counts only for results that are inconsistent without it"),
        ),
        group="doe",
    ),
    Option(
        "sample_sd",
        "Standard deviation between bottles",
        "Added in quadrature to every standard uncertainty before anything else.",
        "number",
        default=0.0,
        minimum=0,
        in_unit=True,
        group="doe",
    ),
    Option(
        "leave_one_out",
        "Leave each result out in turn",
        "Shows how far each result moves the reference value. If left empty, this is done for "
        "methods without simulation, up to 50 results.",
        "choice",
        choices=(("yes", "Yes"), ("no", "No")),
        group="computation",
    ),
    Option(
        "bilateral",
        "Compare every pair of results",
        "Gives the consistency map and the bilateral degrees of equivalence. If left empty, this "
        "is done up to 70 results.",
        "choice",
        choices=(("yes", "Yes"), ("no", "No")),
        group="computation",
    ),
    Option(
        "correlations",
        "Correlations between laboratories",
        "Write “Lab A, Lab B, 0.5; Lab A, Lab C, 0.3”. They count in every bilateral degree of "
        "equivalence, but in the reference value only with a method of least squares.",
        "pairs",
        minimum=-1,
        maximum=1,
        group="doe",
    ),
    Option(
        "shared_sources",
        "Sources of uncertainty that laboratories share",
        "Write the source, a laboratory and the part of its standard uncertainty that comes from "
        "there: “Calibrant, Lab A, 0.02; Calibrant, Lab B, 0.03”. They count as correlations do.",
        "pairs",
        in_unit=True,
        group="doe",
    ),
)
