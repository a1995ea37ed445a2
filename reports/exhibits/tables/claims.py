"""The least uncertainty that each result supports for a CMC, with the working group's limits."""

from dataclasses import dataclass

from estimators.rounding import MISSING, format_at_least, format_en, within
from reports.document import Cell, Column, Note, Table, Text, symbols
from reports.exhibits.figures.equivalence import agrees_only_with_dark
from reports.exhibits.measurand import Evaluated, Measurand, Row, in_order, name_of, typeset
from reports.exhibits.tables.footnotes import Footnotes, weak_agreement, why_left_out

NO_CLAIM = "no claim"
_WHY_RAISED = {
    "others": "Its own weight draws the reference value towards it. Its least CMC is what it needs "
    "to agree with the reference value of the other results.",
    "difference": "The dark uncertainty alone does not cover its difference from the reference "
    "value. Its least CMC is what it needs to agree.",
    "enlarged": "Its least CMC is that enlarged uncertainty.",
}
_AGREES_WITH_ITSELF = "It governs the reference value, and the other results do not confirm it."


@dataclass(frozen=True)
class LeastCmc:
    expanded: float | None  # None: no claim
    text: str  # never less than that
    remark: str = ""

    def per_cent_of(self, value: float) -> str:
        if not (self.expanded and value):
            return MISSING
        return format_at_least(100 * self.expanded / abs(value))


def least_cmc(row: Row, measurand: Measurand) -> LeastCmc:
    least, basis = row["minimum_cmc_expanded"], row.get("cmc_basis") or ""
    if denied := measurand.limit_for(row["laboratory"]):
        return LeastCmc(None, NO_CLAIM, f"Supports no claim, by decision: {denied.reason}")
    if least is None:
        return LeastCmc(None, NO_CLAIM, measurand.terms.say(_AGREES_WITH_ITSELF) if basis else "")
    if (limit := measurand.limit_for("")) and not within(float(limit.floor), least):
        remark = "Raised to the floor that was decided for all results."
        return LeastCmc(float(limit.floor), typeset(limit.floor), remark)
    typed = measurand.typed(row).expanded_uncertainty
    if typed and least == row["expanded_uncertainty"]:
        return LeastCmc(least, typeset(typed), _earlier_caution(row))
    remark = measurand.terms.say(_WHY_RAISED.get(basis, "")) if row["consistent"] else ""
    return LeastCmc(least, format_at_least(least), remark or _earlier_caution(row))


def _earlier_caution(row: Row) -> str:
    """The first engine let such a result support its reported uncertainty."""
    if "cmc_basis" not in row and agrees_only_with_dark(row) and not row["starred"]:
        return "Agrees only with the dark uncertainty, which the reported uncertainty leaves out."
    return ""


def floor_notes(measurand: Measurand) -> list[Note]:
    if not (limit := measurand.limit_for("")):
        return []
    words = symbols(
        "By decision, no result supports less than *U* = {floor}: {reason}",
        floor=measurand.with_unit(typeset(limit.floor)),
        reason=limit.reason,
    )
    return [Note.of("", words)]


def _rules_in_words(evaluation: Evaluated, measurand: Measurand) -> Text:
    words = (
        "Least CMC *U* is the smallest expanded uncertainty that the result supports, rounded up "
        "and never below the reported one. "
    )
    if evaluation["engine_version"] == "1":
        return symbols(f"{words}These figures were found by the rules of KeyComp 0.1.")
    words += "A consistent result supports its reported *U*, or 2*u* if it gave no *U* for 95 %."
    doe = evaluation["options"]["doe"]
    if evaluation["dark_uncertainty"] and doe != "ignoring":
        words += " Where *U*(*d*) includes *τ*, it supports no less than 2√(*u*² + *τ*²)."
    if doe == "as-needed":
        return symbols(f"{words} An inconsistent result supports no claim.")
    words += " An inconsistent result supports the uncertainty that it needs to agree."
    if any(row["cmc_basis"] == "others" for row in evaluation["results"]):
        words += (
            " Since the weights depend on *u*, that is √(*d*² − *U*²(*μ*)), with *d* and the "
            "reference value *μ* from the evaluation without that result."
        )
    return symbols(measurand.terms.say(words))


def extra_in_words(measurand: Measurand) -> Text:
    return symbols(
        f"Extra *u* is the standard uncertainty that an in{measurand.verdict} result lacks, to be "
        "added in quadrature. It is rounded up."
    )


def cmc_table(evaluation: Evaluated, measurand: Measurand, *, explained: bool = True) -> Table:
    """For a pilot study, which supports no claim, only the uncertainty that each result lacks.

    A report explains the columns once, in its text.
    """
    unit, claims = measurand.unit, measurand.supports_cmc
    footnotes = Footnotes()
    any_expanded = any(row["expanded_uncertainty"] for row in evaluation["results"])
    rows: list[list[str | Text | Cell]] = []
    for row in in_order(evaluation):
        least = least_cmc(row, measurand)
        remarks = (
            why_left_out(row, measurand),
            weak_agreement(row, measurand),
            least.remark if claims else "",
        )
        rows.append(
            [
                footnotes.on(name_of(row), remarks),
                measurand.as_reported(row).expanded_uncertainty if any_expanded else "",
                format_en(row["en"]),
                format_at_least(row["extra_uncertainty"] or None),
                least.text if claims else "",
                least.per_cent_of(row["value"]) if claims else "",
            ]
        )
    notes = footnotes.notes
    if explained:
        notes.append(Note.of("", extra_in_words(measurand)))
    if explained and claims:
        notes.append(Note.of("", _rules_in_words(evaluation, measurand)))
    if claims:
        notes += floor_notes(measurand)
    return Table.of(
        "cmc",
        measurand.titled(
            "least uncertainties that a CMC may claim" if claims else "extra uncertainties"
        ),
        [
            Column.words("Institute"),
            Column.numbers(symbols("Reported *U*"), unit),
            Column.numbers(symbols("*E*_{n}")),
            Column.numbers(symbols("Extra *u*"), unit),
            Column.numbers(symbols("Least CMC *U*"), unit),
            Column.numbers(symbols("Least CMC *U*/*x*"), "%"),
        ],
        rows,
        notes,
    ).without_empty_columns()
