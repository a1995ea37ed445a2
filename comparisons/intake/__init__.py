"""Text and files in, results out. Imports no Django.

`files` turns any file into a grid of text, `table` finds the table in it, and `row` reads the
cells. Each kind of table is a `Layout` and a function from a row to a record.
"""

from comparisons.intake.bottles import BottleWeighing, ListedBottle, read_bottles, read_weighings
from comparisons.intake.changes import Change, changes_between, figures_lost
from comparisons.intake.checks import effective_dof, warnings_for
from comparisons.intake.dates import read_date
from comparisons.intake.details import (
    as_text,
    read_budget,
    read_impurities,
    read_moisture,
    read_replicates,
)
from comparisons.intake.faults import Answers, Fault, FoundColumn, InputError
from comparisons.intake.names import clean_name, clean_text, name_key
from comparisons.intake.questions import read_answer
from comparisons.intake.result import read_result, standard_uncertainty, to_result, typed_fields
from comparisons.intake.results import LaboratoryResult, read_results
from comparisons.intake.row import Reading, read_number
from comparisons.intake.studies import StudyMeasurement, read_homogeneity, read_stability
from comparisons.intake.submission import Submitted, read_submission
from comparisons.intake.units import convert, pretty_unit, same_kind

__all__ = [
    "Answers",
    "BottleWeighing",
    "Change",
    "Fault",
    "FoundColumn",
    "InputError",
    "LaboratoryResult",
    "ListedBottle",
    "Reading",
    "StudyMeasurement",
    "Submitted",
    "as_text",
    "changes_between",
    "clean_name",
    "clean_text",
    "convert",
    "effective_dof",
    "figures_lost",
    "name_key",
    "pretty_unit",
    "read_answer",
    "read_bottles",
    "read_budget",
    "read_date",
    "read_homogeneity",
    "read_impurities",
    "read_moisture",
    "read_number",
    "read_replicates",
    "read_result",
    "read_results",
    "read_stability",
    "read_submission",
    "read_weighings",
    "same_kind",
    "standard_uncertainty",
    "to_result",
    "typed_fields",
    "warnings_for",
]
