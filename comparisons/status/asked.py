"""The protocol, put in the terms in which `intake` reads and checks a submission."""

from comparisons.intake.content import Asked, AskedMeasurand
from comparisons.models import Participant, Protocol


def asked_of(participant: Participant) -> Asked:
    comparison = participant.comparison
    protocol = comparison.protocol or Protocol(version=0)
    registrations = list(participant.registrations.values_list("measurand", "study"))
    in_pilot = comparison.pilot_measurands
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
                tuple(study for key, study in registrations if key == measurand.pk),
                in_pilot=measurand in in_pilot or not comparison.pilot_code,
            )
            for measurand in comparison.measurands.all()
        ),
        pilot_code=comparison.pilot_code,
        protocol_version=protocol.version,
        instructions=protocol.instructions,
        minimum_replicates=protocol.minimum_replicates,
        minimum_sample_mass=protocol.minimum_sample_mass,
        dry_mass_procedure=protocol.dry_mass_procedure,
        questions=protocol.asked_questions,
        bottles=tuple(str(bottle) for bottle in participant.bottles.all() if not bottle.spoilt),
    )
