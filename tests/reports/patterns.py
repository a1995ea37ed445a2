"""The facts of invented comparisons of each pattern, with no database."""

from dataclasses import replace

import numpy as np

from comparisons.intake import to_result
from comparisons.intake.content import ReportedResult
from estimators import evaluate
from estimators.result import labels
from estimators.years import as_date
from reports.compose import facts as f
from tests.estimators import patterns

UNITS = {"circulation": "µΩ/Ω", "own-reference": "µmol/mol", "reference-function": "µmol/mol"}
_ASSIGNED = ("reference_value", "reference_uncertainty", "response", "response_uncertainty")


def _reported(drawn, name, unit, level, visit):
    u = drawn.standard_uncertainty
    reported = ReportedResult(
        name,
        f"{level + drawn.value:.3f}",
        unit,
        standard_uncertainty=f"{u:.3f}",
        expanded_uncertainty=f"{2 * round(u, 3):.3f}",
        coverage_factor="2",
    )
    if not drawn.artefact:
        given = {key: getattr(drawn, key) for key in _ASSIGNED}
        return f.Result(reported, assigned={k: f"{v:.4f}" for k, v in given.items() if v})
    day, shared = as_date(2024 + drawn.time).isoformat(), str(drawn.shared_uncertainty or "")
    more = {"measured_from": day, "measured_to": day, "shared_uncertainty": shared}
    return f.Result(replace(reported, artefact=drawn.artefact, visit=str(visit), **more))


def _for_the_engine(laboratory, result):
    reported, more = result.reported, result.assigned
    if reported.artefact:
        more = {"artefact": reported.artefact, "time": reported.measured_from}
        more["shared_uncertainty"] = reported.shared_uncertainty or None
    return to_result(reported, laboratory, not result.exclusion, **more)


def facts(pattern, measurands=1, *, change=lambda drawn: drawn, without=(), level=0, **options):
    """`change` is applied to each result as it is drawn, and `without` holds labels to exclude."""
    by_institute, evaluated, unit = {}, [], UNITS[pattern]
    for number in range(measurands):
        name = "Resistance" if pattern == "circulation" else "Methane"
        name = f"{400 + 20 * number} nm" if measurands > 1 else name
        drawn = list(map(change, patterns.of_pattern(pattern, seed=number + 1)))
        results = []
        for each, label in zip(drawn, labels(map(vars, drawn)), strict=True):
            result = _reported(
                each, name, unit, level, 1 + int(each.time or 0) * (label[-1] == ")")
            )
            result = replace(
                result,
                label=label * (label != each.laboratory),
                exclusion="A fault was found." * (label in without),
            )
            by_institute.setdefault(each.laboratory, []).append(result)
            results.append(_for_the_engine(each.laboratory, result))
        adopted = evaluate(results, pattern, **options).to_dict()
        nominal = str(400 + 20 * number) * (measurands > 1)
        evaluated.append(
            f.Measurand(name, unit, adopted=adopted, reason="As planned.", nominal=nominal)
        )
    participants = tuple(
        f.Participant(n, name, results=tuple(own), reported_on="2026-02-01")
        for n, (name, own) in enumerate(by_institute.items(), 1)
    )
    made = f.Facts(
        "EX-K2",
        "An invented comparison",
        "Key comparison",
        f.Protocol(1, planned_method=pattern),
        groups=("WG",),
        measurands=tuple(evaluated),
        participants=participants,
        pattern=pattern,
        nominal_quantity="Wavelength (nm)" * (measurands > 1),
    )
    if pattern != "circulation":
        return made
    return replace(made, pilot_laboratory="Pilot", loops=tuple(_loops(made)))


def _loops(made):
    measured = [
        (result.reported.measured_from, each.acronym, result.reported.artefact)
        for each, result in made.results("nominated", of=made.measurands[0].name)
    ]
    for number, artefact in enumerate(np.unique([each[2] for each in measured]).tolist(), 1):
        stays = (
            f.Stay(name, (artefact,), day, day, day, day)
            for day, name, own in sorted(measured)
            if own == artefact
        )
        yield f.Loop(f"Loop {number}", (f.Artefact(artefact, "A standard resistor"),), tuple(stays))
