"""What the Material tab shows."""

from dataclasses import fields
from typing import Any

from comparisons import access
from comparisons.intake import pretty_unit
from comparisons.models import Comparison, MaterialStudy, User
from estimators import EvaluationError, material
from reports.exhibits.evaluation_tabs import Exhibit
from reports.exhibits.figures import material as figures
from reports.exhibits.measurand import Measurand
from reports.exhibits.quantities import on_an_axis
from reports.exhibits.tables import material as tables


def study_exhibit(study: access.SeenStudy) -> Exhibit | None:
    if not study.measurements or study.analysis is None:
        return None
    name = ", ".join(filter(None, [study.measurand.name, study.condition]))
    unit = pretty_unit(study.measurand.unit)
    measurand = Measurand(name, unit, quantity=on_an_axis(study.measurand.name, unit))
    if study.relative:
        return Exhibit(
            (), (tables.bounds_table(study.kind, study.analysis, measurand),), narrow=True
        )
    if study.kind == MaterialStudy.Kind.STABILITY:
        days, values = (
            [float(row[key]) for row in study.measurements] for key in ("days", "value")
        )
        figure = figures.stability_figure(days, values, measurand)
        trend = material.Trend(**study.analysis)
        table = tables.stability_table(trend, measurand)
    else:
        bottles: dict[str, list[float]] = {}
        for row in study.measurements:
            bottles.setdefault(row["bottle"], []).append(float(row["value"]))
        figure = figures.homogeneity_figure(bottles, measurand)
        table = tables.homogeneity_table(
            _homogeneity(study.analysis),
            measurand,
            sample_sd=study.analysis["sample_sd"],
            factor=study.analysis["factor"],
        )
    return Exhibit((figure,), (table,), narrow=True)


def _homogeneity(analysis: dict[str, Any]) -> material.Homogeneity:
    stored = {field.name: analysis[field.name] for field in fields(material.Homogeneity)}
    stored["trend"] = stored["trend"] and material.Trend(**stored["trend"])
    return material.Homogeneity(**stored)


def moisture_exhibit(user: User, comparison: Comparison) -> Exhibit | None:
    if not access.sees_all_results(user, comparison):
        return None
    found = {}
    for submission in access.current_submissions(user, comparison):
        try:
            moisture = material.moisture(
                [float(mass or 0) for mass in (each.wet_mass, each.dry_mass, each.container_mass)]
                for each in submission.content.moisture
            )
        except EvaluationError:
            continue  # no weighings, or none that give a moisture
        u = moisture.standard_uncertainty
        found[str(submission.participant)] = 100 * moisture.value, u and 100 * u
    if not found:
        return None
    return Exhibit((figures.moisture_figure(found),), (tables.moisture_table(found),), narrow=True)


def mass_exhibit(user: User, comparison: Comparison) -> Exhibit | None:
    """Of the institutes that the user follows: all for an organiser, or else their own."""
    followed = comparison.bottles.filter(participant__in=access.participants(user, comparison))
    changes = [
        figures.MassChange(
            f"{bottle}, {bottle.participant}", change.packing.capitalize(), change.percent / 100
        )
        for bottle in followed.select_related("participant__institute").prefetch_related(
            "weighings"
        )
        for change in bottle.mass_changes
    ]
    if not changes or not (protocol := comparison.protocol):
        return None
    limit = float(protocol.mass_change_limit) / 100
    figure = figures.mass_change_figure(changes, limit)
    return Exhibit((figure,), (tables.mass_change_table(changes, limit),), narrow=True)
