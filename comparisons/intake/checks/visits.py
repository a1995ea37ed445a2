"""A circulation's results, held against the visits and against an earlier version."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from comparisons.intake.content import Asked, Content, Place, ReportedResult, Visit
from comparisons.intake.faults import shortlist
from comparisons.intake.notation.names import in_study

# All of a result that enters the fit.
_FIGURES = (
    *("value", "less_than", "standard_uncertainty", "expanded_uncertainty", "coverage_factor"),
    *("dof", "shared_uncertainty", "measured_from", "measured_to"),
)


def unreported(
    content: Content, expected: Sequence[tuple[str, str]], visits: Iterable[Visit]
) -> Iterator[tuple[Visit, list[str]]]:
    """Each received visit that lacks some of the `expected` measurands and studies, with those."""
    reported = content.nominated
    for visit in (each for each in visits if each.received):
        if missing := [each for each in expected if Place(*each, visit.which) not in reported]:
            yield visit, [in_study(*each) for each in missing]


def come_back(visits: Sequence[Visit], by_day: str) -> set[str]:
    """The visits after which the same artefact was received again, as `which` names them."""
    arrived = (each for each in visits if each.received and each.first_day <= by_day)
    latest = {each.artefact: each.number for each in sorted(arrived, key=lambda v: v.number)}
    return {each.which for each in visits if each.number < latest.get(each.artefact, 0)}


def revised(old: Content, new: Content) -> list[Place]:
    """The results that were removed, or of which a figure or the date was changed."""
    after = new.nominated
    return [
        place
        for place, result in old.nominated.items()
        if place not in after or _figures(result) != _figures(after[place])
    ]


def only_adds_visits(old: Content, new: Content) -> bool:
    before, after = old.nominated, new.nominated
    added = {place.which for place in after.keys() - before.keys()}
    return bool(added) and added.isdisjoint(p.which for p in before) and not revised(old, new)


def _figures(result: ReportedResult) -> list[object]:
    return [getattr(result, name) for name in _FIGURES]


def date_warnings(result: ReportedResult, asked: Asked) -> Iterator[str]:
    days = list(filter(None, (result.measured_from, result.measured_to)))
    for visit in (each for each in asked.visits if each.which == result.which):
        if any(not visit.first_day <= day <= visit.last_day for day in days):
            yield f"the date, {' to '.join(days)}, is not within the visit, {visit.days}."


def sharing_warnings(content: Content) -> Iterator[str]:
    alike: dict[str, list[ReportedResult]] = defaultdict(list)
    for place, result in content.nominated.items():
        if not result.less_than:
            alike[in_study(place.measurand, place.study)].append(result)
    several = {name: results for name, results in alike.items() if len(results) > 1}
    unstated = [name for name, own in several.items() if not all(r.shared_uncertainty for r in own)]
    if unstated:
        yield (
            f"{shortlist(unstated)}: you have several results, and do not state a shared "
            "uncertainty for each. One that states none counts as independent of the others. "
            "If it is, give 0."
        )
    if whole := [name for name, own in several.items() if sum(map(_all_shared, own)) > 1]:
        yield (
            f"{shortlist(whole)}: the shared part is the whole of u in more than one result, so "
            "the reference value could not be fitted. Leave out of it what varies from one "
            "measurement to the next, such as the repeatability."
        )


def _all_shared(result: ReportedResult) -> bool:
    u = result.u
    return u is not None and float(result.shared_uncertainty or 0) >= u * (1 - 1e-9)
