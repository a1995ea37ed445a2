"""Warnings about a submission. They use only the institute's own data and the protocol."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import fmean

from comparisons.intake.checks.visits import date_warnings, sharing_warnings, unreported
from comparisons.intake.content import (
    Asked,
    AskedMeasurand,
    BudgetLine,
    Content,
    Place,
    ReportedResult,
)
from comparisons.intake.faults import quoted, shortlist
from comparisons.intake.notation.names import in_study, name_key
from comparisons.intake.notation.numbers import half_last_place
from comparisons.intake.values.asked_fields import applies, label_of


def warnings_for(content: Content, asked: Asked) -> list[str]:
    from comparisons.intake.checks.purity import purity_warnings  # loads SciPy

    measurands = {measurand.name: measurand for measurand in asked.measurands}
    said = []
    for result in content.results:
        found = [*_coverage(result), *_mean(result), *_budget(result), *_size(result)]
        found += [*purity_warnings(result), *date_warnings(result, asked)]
        if not result.information and result.measurand in measurands:
            found += [*_range(result, measurands[result.measurand]), *_protocol(result, asked)]
        said += [(result, warning) for warning in found]
    if asked.circulates:
        warnings = [*_once_each(said), *sharing_warnings(content)]
    else:
        warnings = [f"{subject(result)}: {warning}" for result, warning in said]
    warnings += _missing(content, asked)
    warnings += [
        f"The protocol's question “{question.text}” is not answered."
        for question in asked.questions
        if not content.answers.get(question.text)
    ]
    if any(float(row.dry_mass) > float(row.wet_mass) for row in content.moisture):
        warnings.append("Moisture: a sample weighs more after drying than before.")
    return warnings


def subject(result: ReportedResult) -> str:
    name = in_study(result.measurand, result.study)
    if result.information:
        name = f"{result.measurand} (information value)"
    return f"{name}, {result.which}" if result.artefact else name


def subjects(results: Sequence[ReportedResult]) -> str:
    """Briefly, since a circulation can have hundreds."""
    visits = {result.which for result in results}
    if len(results) == 1:
        return subject(results[0])
    if len(visits) == 1 and results[0].artefact:
        return f"{len(results)} results of {results[0].which}"
    return f"{subject(results[0])}, and {len(results) - 1} more"


def _once_each(said: list[tuple[ReportedResult, str]]) -> list[str]:
    concerned = defaultdict(list)
    for result, warning in said:
        concerned[warning].append(result)
    return [f"{subjects(results)}: {warning}" for warning, results in concerned.items()]


def _missing(content: Content, asked: Asked) -> list[str]:
    if asked.circulates:
        return [
            f"{visit.which}: you report no result for {shortlist(names)}."
            for visit, names in unreported(content, asked.registered, asked.visits)
        ]
    reported = content.nominated
    return [
        f"{in_study(*each)}: you registered for this, but report no result."
        for each in asked.registered
        if Place(*each) not in reported
    ]


def effective_dof(budget: Sequence[BudgetLine]) -> float | None:
    """The Welch-Satterthwaite formula. None for a budget that contributes nothing."""
    total = math.hypot(*(float(line.contribution) for line in budget))
    if not total:
        return None
    inverse = sum((float(b.contribution) / total) ** 4 / float(b.dof) for b in budget if b.dof)
    return 1 / inverse if inverse else math.inf


def _coverage(result: ReportedResult) -> Iterator[str]:
    u, expanded, k = (
        result.standard_uncertainty,
        result.expanded_uncertainty,
        result.coverage_factor,
    )
    if u and expanded and k:
        # A whole k is exact; 2.1 stands for anything from 2.05 to 2.15.
        k_slack = half_last_place(k) if Decimal(k).as_tuple().exponent else 0
        slack = half_last_place(expanded) + float(k) * half_last_place(u) + k_slack * float(u)
        product = float(k) * float(u)
        if abs(float(expanded) - product) > slack * (1 + 1e-9):
            yield f"U is {expanded}, but k·u is {k} × {u} = {product:.3g}. The evaluation uses u."
    elif u and expanded and float(expanded) < float(u):
        yield f"U is {expanded}, which is less than u, {u}."
    if k and expanded and not 1 <= float(k) <= 13:
        yield f"k is {k}, which is unusual for a coverage factor."


def _mean(result: ReportedResult) -> Iterator[str]:
    count = len(result.replicates)
    if not count or result.less_than:
        return
    mean = fmean(float(replicate.value) for replicate in result.replicates)
    slack = half_last_place(result.value) + fmean(
        half_last_place(r.value) for r in result.replicates
    )
    if abs(mean - float(result.value)) > slack + 1e-14 * abs(mean):
        digits = min(len(Decimal(result.value).as_tuple().digits) + 1, 15)
        yield f"the value is {result.value}, but the mean of the replicates is {mean:.{digits}g}."
    if result.replicate_count and int(result.replicate_count) != count:
        yield f"{result.replicate_count} replicates are stated, but {count} are listed."


def _budget(result: ReportedResult) -> Iterator[str]:
    u = result.u
    if not result.budget or u is None:
        return
    lines = [(float(b.contribution), half_last_place(b.contribution)) for b in result.budget]
    low = math.hypot(*(max(size - slack, 0) for size, slack in lines))
    high = math.hypot(*(size + slack for size, slack in lines if size))
    stated = result.standard_uncertainty or result.expanded_uncertainty
    slack = 2 * half_last_place(stated) * u / float(stated)  # an uncertainty may be rounded up
    if not low - slack / 2 <= u <= high + slack:
        total = math.hypot(*(size for size, _ in lines))
        yield f"the budget adds up to {total:.3g} in quadrature, but u is {u:.3g}."


def _size(result: ReportedResult) -> Iterator[str]:
    """An artefact's value is often its deviation from nominal, which may well be near zero."""
    u = result.u
    if u and not (result.less_than or result.artefact) and u > abs(float(result.value)) > 0:
        yield "the uncertainty is larger than the value. Check its unit and decimal sign."


def _range(result: ReportedResult, measurand: AskedMeasurand) -> Iterator[str]:
    """Far is more than half the width of the range outside it, or a factor of two."""
    low, high = measurand.expected_low, measurand.expected_high
    value = float(result.value)
    margins = [abs(float(end)) / 2 for end in (low, high) if end and float(end)]
    if low and high and float(high) > float(low):
        margins.append((float(high) - float(low)) / 2)
    margin = min(margins, default=0)
    if (low and value < float(low) - margin) or (high and value > float(high) + margin):
        span = f"{low} to {high}" if low and high else f"from {low}" if low else f"up to {high}"
        yield (
            f"{result.value} is far outside the expected range, {span} {measurand.unit}. "
            "Check its unit and decimal sign."
        )


def _protocol(result: ReportedResult, asked: Asked) -> Iterator[str]:
    count = len(result.replicates) or int(result.replicate_count or 0)
    if count < (asked.minimum_replicates or 0):
        given = f"not {count}" if count else "and you state none"
        yield f"the protocol asks for at least {asked.minimum_replicates} replicates, {given}."
    masses = [m for m in (result.sample_mass, *(r.sample_mass for r in result.replicates)) if m]
    least = asked.minimum_sample_mass
    if masses and least and float(smallest := min(masses, key=float)) < float(least):
        yield f"the protocol asks for samples of at least {least} g, not {smallest} g."
    # A bottle may be named with its batch, as in a-007, or by its number alone.
    names = (name for bottle in asked.bottles for name in (bottle, bottle.rpartition("-")[2]))
    own = {name_key(name).lstrip("0") for name in names}
    others = {r.bottle for r in result.replicates if name_key(r.bottle).lstrip("0") not in own}
    if own and others - {""} and applies("bottle", asked.pattern):
        strangers = shortlist(quoted(bottle) for bottle in sorted(others) if bottle)
        noun = label_of("bottle", asked.pattern, "Bottle").lower()
        yield f"{noun} {strangers} was not sent to your institute."
