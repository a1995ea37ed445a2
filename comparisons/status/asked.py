"""The protocol, put in the terms in which `intake` reads and checks a submission."""

from comparisons.intake.content import Asked, AskedMeasurand
from comparisons.intake.values.asked_fields import applies
from comparisons.models import Participant, Protocol
from comparisons.models.bottle import bottles_of
from comparisons.models.comparison import measurands_of
from comparisons.models.participant import registered_by
from comparisons.status.visits import visits_of


def asked_of(participant: Participant) -> Asked:
    comparison = participant.comparison
    protocol = comparison.protocol or Protocol(version=0)
    registrations = registered_by(participant.pk)
    in_pilot = comparison.pilot_measurands
    weighs = applies("sample_mass", comparison.pattern)
    return Asked(
        comparison=comparison.code,
        title=comparison.title,
        institute=str(participant),
        measurands=tuple(
            AskedMeasurand(
                measurand.name,
                measurand.unit,
                measurand.expected_low,
                measurand.expected_high,
                tuple(study for name, study in registrations if name == measurand.name),
                in_pilot=measurand in in_pilot or not comparison.pilot_code,
            )
            for measurand in measurands_of(comparison.pk)
        ),
        pilot_code=comparison.pilot_code,
        protocol_version=protocol.version,
        instructions=protocol.instructions,
        minimum_replicates=protocol.minimum_replicates,
        minimum_sample_mass=protocol.minimum_sample_mass if weighs else "",
        dry_mass_procedure=protocol.dry_mass_procedure if weighs else "",
        questions=protocol.asked_questions,
        bottles=tuple(str(bottle) for bottle in bottles_of(participant.pk) if not bottle.spoilt),
        pattern=comparison.pattern,
        visits=visits_of(participant),
    )
