"""Limiting the CMCs that a measurand's results support."""

from hashlib import sha256
from typing import Any

from django.http import HttpResponse

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import Refused, cmc_limits
from comparisons.intake import pretty_unit
from comparisons.views.base import Request, act_in, posted
from reports.evaluations.measurand_state import states
from reports.forms.evaluation import CmcLimitsForm
from reports.views.evaluation.results import terms_of


def limit_cmcs(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    user = request.user
    measurand = access.get_unblinded_measurand(user, comparison_id, measurand_id)
    comparison = measurand.comparison
    access.require(user, Permission.COORDINATE, comparison)
    (state,) = states(user, comparison, [measurand])
    floor = next((each.floor for each in state.cmc_limits if each.floor), "")
    denied = {each.participant_id for each in state.cmc_limits}
    in_force = sha256(
        repr([(e.pk, e.floor, e.reason) for e in state.cmc_limits]).encode()
    ).hexdigest()
    form = CmcLimitsForm(
        *posted(request),
        results=state.nominated,
        limits=state.cmc_limits,
        unit=pretty_unit(measurand.unit),
        initial={"floor": floor, "no_claim": list(denied), "seen": in_force},
    )

    def perform(sent: dict[str, Any]) -> None:
        if sent["seen"] not in ("", in_force):
            raise Refused(
                "Somebody has changed these decisions since you opened the page. Open it again, "
                "so that you do not undo theirs."
            )
        reworded = {each.participant_id for each in state.cmc_limits if each.pk in sent["reword"]}
        decided = {each for each in denied if each} ^ set(sent["no_claim"]) | reworded
        changed = dict.fromkeys(
            e.participant for e in state.nominated if e.participant.pk in decided
        )
        if cmc_limits.read_floor(sent["floor"], measurand) != floor or None in reworded:
            cmc_limits.set_floor(measurand, sent["floor"], reason=sent["reason"], by=user)
        elif not changed:
            raise Refused("Nothing has changed. Enter a floor, or tick a result.")
        for participant in changed:
            ticked = participant.pk in sent["no_claim"]
            decide = cmc_limits.deny_claim if ticked else cmc_limits.allow_claim
            decide(participant, measurand, reason=sent["reason"], by=user)

    when = "at once" if comparison.disclosed_at else "when the results are disclosed"
    consequences = [
        f"The {terms_of(comparison).reference} and the degrees of equivalence stay as they are.",
        f"The participants see the decision and your reason {when}, and the report prints both.",
    ]
    if comparison.versions.exists():
        consequences.append(
            "Issued versions do not change. To publish the decision you need a new Draft A for the "
            "participants to approve or, for a final report, an erratum."
        )
    return act_in(
        comparison,
        request,
        form,
        perform,
        title=f"Limit the CMCs for {measurand}",
        intro="Record here what the working group has decided beyond the statistics.",
        button="Record the decision",
        back=f"{state.url}#does",
        done="The decision is on the record.",
        blocked=cmc_limits.why_not_limit(comparison),
        consequences=consequences,
    )
