"""Laying an uploaded file over a submission, without losing what the file does not carry."""

from dataclasses import replace
from typing import Any

from comparisons.intake.checks.changes import changes_between
from comparisons.intake.content import Content, ReportedResult
from comparisons.intake.faults import Answers, question, quoted, shortlist
from comparisons.intake.kinds.results_table import DETAIL_COLUMNS
from comparisons.intake.kinds.submission import Submitted
from comparisons.intake.values.common_method import common_method

_DETAILS = (*(column.field for column in DETAIL_COLUMNS), "replicates", "budget", "impurities")
_DATES = ("measured_from", "measured_to")


def laid_over(earlier: Content, submitted: Submitted, answers: Answers) -> Content:
    """A gap in a workbook may be meant or not, so that is asked."""
    both = _merged(earlier, submitted.content)
    if not submitted.is_whole:
        return both
    gaps = changes_between(submitted.content, both)
    if not gaps or answers.get("gaps") == "remove":
        return submitted.content
    if answers.get("gaps") == "keep":
        return both
    names = dict.fromkeys(f"{quoted(gap.what)} ({gap.subject})" for gap in gaps)
    message = f"The workbook leaves empty what you gave earlier: {shortlist(names, 40)}."
    choices = (("keep", "Keep what I gave earlier"), ("remove", "Remove it"))
    raise question(message, "gaps", choices)


def _merged(earlier: Content, file: Content) -> Content:
    """All that the file leaves out stays, but an old U or ν must not stand beside a new u."""
    results = []
    new = list(file.results)
    for old in earlier.results:
        match = _successor(old, earlier, new)
        if match is None:
            results.append(old)
            continue
        new.remove(match)
        kept = {name: getattr(old, name) for name in _DETAILS}
        if match.artefact:  # its date is a figure, and half of the old one would shift it
            kept = {name: text for name, text in kept.items() if name not in _DATES}
        results.append(_filled(match, kept) if match.unit == old.unit else match)
    method = common_method(earlier.results)
    new = [each if each.information else _filled(each, method) for each in new]
    return Content(
        (*results, *new),
        file.moisture or earlier.moisture,
        earlier.answers | file.answers,
        file.comments or earlier.comments,
    )


def _filled(result: ReportedResult, details: dict[str, Any]) -> ReportedResult:
    return replace(result, **{k: v for k, v in details.items() if not getattr(result, k)})


def _successor(
    old: ReportedResult, earlier: Content, new: list[ReportedResult]
) -> ReportedResult | None:
    """Of several information values for one quantity, by the technique or else by the value."""
    candidates = [result for result in new if _place(result) == _place(old)]
    siblings = [result for result in earlier.results if _place(result) == _place(old)]
    if len(siblings) == 1 and len(candidates) <= 1:
        return next(iter(candidates), None)
    for name in ("technique", "value"):
        own = getattr(old, name)
        tells_apart = own and sum(getattr(each, name) == own for each in siblings) == 1
        if tells_apart and (same := [each for each in candidates if getattr(each, name) == own]):
            return same[0]
    return old if old in candidates else None


def _place(result: ReportedResult) -> tuple[str, str, str, str, bool]:
    return result.measurand, result.study, result.artefact, result.visit or "1", result.information
