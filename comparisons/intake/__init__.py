"""Text and files in, results out. Imports no Django.

A file goes through `files`, `tables`, `values`, `kinds` and `checks`, in that order, and comes out
as the plain data of `content`. `notation` reads a single cell for all of them. `workbook` writes
and reads the reporting workbook.
"""

from comparisons.intake.checks.changes import Change, changes_between, figures_lost
from comparisons.intake.checks.warnings import effective_dof, warnings_for
from comparisons.intake.faults import Answers, Fault, FoundColumn, InputError
from comparisons.intake.kinds.assigned_values import ListedValue, read_assigned_values
from comparisons.intake.kinds.bottles import (
    BottleWeighing,
    ListedBottle,
    read_bottles,
    read_weighings,
)
from comparisons.intake.kinds.material_studies import (
    StudyMeasurement,
    read_homogeneity,
    read_stability,
    read_studies,
)
from comparisons.intake.kinds.results_table import LaboratoryResult, read_results
from comparisons.intake.kinds.submission import Submitted, read_submission
from comparisons.intake.notation.dates import read_date
from comparisons.intake.notation.names import clean_name, clean_text, name_key
from comparisons.intake.notation.units import convert, pretty_unit, same_kind
from comparisons.intake.tables.findings import Reading
from comparisons.intake.tables.row import read_number
from comparisons.intake.values.one_result import (
    read_result,
    standard_uncertainty,
    to_result,
    typed_fields,
)
from comparisons.intake.values.protocol_answers import read_answer
from comparisons.intake.values.result_details import (
    as_text,
    read_budget,
    read_impurities,
    read_moisture,
    read_replicates,
)

__all__ = [
    "Answers",
    "BottleWeighing",
    "Change",
    "Fault",
    "FoundColumn",
    "InputError",
    "LaboratoryResult",
    "ListedBottle",
    "ListedValue",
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
    "read_assigned_values",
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
    "read_studies",
    "read_submission",
    "read_weighings",
    "same_kind",
    "standard_uncertainty",
    "to_result",
    "typed_fields",
    "warnings_for",
]
