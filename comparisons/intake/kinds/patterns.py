"""Which pattern of comparison a table of results is from, where nobody has said."""

from comparisons.intake.faults import Answers, InputError
from comparisons.intake.files import Source
from comparisons.intake.kinds.results_table import layout_for
from comparisons.intake.tables.findings import Findings
from comparisons.intake.tables.reading import read_table
from comparisons.intake.values import pattern_fields as patterns

# A pattern's own column must be there, and must not say the same in every row.
_SIGNS = {
    patterns.REFERENCE_FUNCTION: ("response", "response_u"),
    patterns.OWN_REFERENCE: ("reference", "reference_u"),
    patterns.CIRCULATION: ("artefact",),
}


def pattern_of(source: Source, answers: Answers) -> str:
    for pattern, needed in _SIGNS.items():
        findings = Findings(answers)
        try:
            rows = read_table(source, layout_for(pattern), findings)
        except InputError:
            rows = []
        found = {column.field: column for column in findings.columns}
        if pattern == patterns.CIRCULATION and "artefact" not in found and "when" in found:
            counted = [row.cells["laboratory"] for row in rows]
            selects = found.keys() & {"include", "exclude", "measurand"}
            if not selects and len(set(counted)) < len(counted):  # somebody measured again
                return pattern
        if not found.keys() >= {*needed}:
            continue
        if pattern != patterns.CIRCULATION:
            if len(set(found[needed[0]].examples)) > 1:
                return pattern
        elif patterns.ARTEFACT.rank(layout_for(pattern).heading(found["artefact"].heading)) > 1:
            names = [row.cells["laboratory"] for row in rows]
            several = len({row.cells["artefact"] for row in rows}) != 1
            if several or len(set(names)) < len(names):
                return pattern
    return patterns.ONE_VALUE
