"""Results as files for the NIST Decision Tree and Consensus Builder. `read_results` reads both.

Neither program knows "less than" limits or results without an uncertainty, so these are left out.
"""

import csv
import io
import re
from collections.abc import Iterable
from typing import NamedTuple

from comparisons.intake.kinds.results_table import LaboratoryResult
from comparisons.intake.notation.names import clean_name
from comparisons.intake.values.one_result import standard_uncertainty


class _Entry(NamedTuple):
    included: bool
    label: str
    value: str
    standard_uncertainty: str
    dof: str


def write_decision_tree(results: Iterable[LaboratoryResult]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["Include", "Laboratory", "Result", "Uncertainty", "DegreesOfFreedom"])
    for included, label, *figures in _entries(results):
        # A spreadsheet would run a name that starts like a formula.
        text_label = f"'{label}" if label[:1] in "=+-@" else label
        writer.writerow([str(included).upper(), text_label, *figures])
    return text.getvalue().encode()


def write_consensus_builder(results: Iterable[LaboratoryResult], unit: str) -> bytes:
    entries = _entries(results)
    # The format has no quoting: a comma ends a label, and a leading minus excludes it.
    labels = [
        ("" if entry.included else "-") + re.sub("^-", "–", entry.label).replace(",", ";")
        for entry in entries
    ]
    lists = {
        "lablabels": labels,
        "mean": [entry.value for entry in entries],
        "se": [entry.standard_uncertainty for entry in entries],
        "df": [entry.dof for entry in entries],
        "units": [clean_name(unit)],
    }
    if set(lists["df"]) == {"Inf"}:
        lists["df"] = []
    lines = ["NICOB version=1.4", *(f"{key}={','.join(items)}" for key, items in lists.items())]
    return "".join(f"{line}\n" for line in lines).encode()


def _entries(results: Iterable[LaboratoryResult]) -> list[_Entry]:
    return [
        _Entry(
            row.included,
            clean_name(row.laboratory),
            row.result.value,
            row.result.standard_uncertainty or repr(u),
            row.result.dof or "Inf",
        )
        for row in results
        if (u := standard_uncertainty(row.result)) and not row.result.less_than
    ]
