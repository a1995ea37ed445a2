"""Warnings about a submission. They use only the institute's own data and the protocol."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import fmean

from comparisons.intake.content import Asked, AskedMeasurand, BudgetLine, Content, ReportedResult
from comparisons.intake.faults import quoted, shortlist
from comparisons.intake.notation.names import in_study, name_key
from comparisons.intake.notation.numbers import half_last_place
from comparisons.intake.values.one_result import standard_uncertainty


def warnings_for(content: Content, asked: Asked) -> list[str]:
    from comparisons.intake.checks.purity import purity_warnings  # loads SciPy

    measurands = {measurand.name: measurand for measurand in asked.measurands}
    warnings = []
    for result in content.results:
        found = [*_coverage(result), *_mean(result), *_budget(result), *_size(result)]
        found += purity_warnings(result)
        if not result.information and result.measurand in measurands:
            found += [*_range(result, measurands[result.measurand]), *_protocol(result, asked)]
        warnings += [f"{subject(result)}: {warning}" for warning in found]
    reported = {(r.measurand, r.study) for r in content.results if not r.information}
    for measurand in asked.measurands:
        warnings += [
            f"{in_study(measurand.name, study)}: you registered for this, but report no result."
            for study in measurand.studies
            if (measurand.name, study) not in reported
        ]
    warnings += [
        f"The protocol's question “{question.text}” is not answered."
        for question in asked.questions
        if not content.answers.get(question.text)
    ]
    if any(float(row.dry_mass) > float(row.wet_mass) for row in content.moisture):
        warnings.append("Moisture: a sample weighs more after drying than before.")
    return warnings


def subject(result: ReportedResult) -> str:
    if result.information:
        return f"{result.measurand} (information value)"
    return in_study(result.measurand, result.study)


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
    u = standard_uncertainty(result)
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
    u = standard_uncertainty(result)
    if u and not result.less_than and u > abs(float(result.value)) > 0:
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
    if own and others - {""}:
        strangers = shortlist(quoted(bottle) for bottle in sorted(others) if bottle)
        yield f"bottle {strangers} was not sent to your institute."
