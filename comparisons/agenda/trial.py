"""The steps of a comparison that began elsewhere, while it is a private trial."""

from collections.abc import Iterator

from comparisons import access
from comparisons.actions.takeovers import why_not_go_on
from comparisons.agenda import Step
from comparisons.models import Comparison, Stage, User


def steps(user: User, comparison: Comparison) -> Iterator[Step]:
    held, takeover, url = access.roles(user, comparison), comparison.takeover, comparison.url
    if held.chair and takeover.offered_at:
        detail = "It began elsewhere, and its coordinator asks to run it here."
        yield Step("Authorise it, or return it", url("rule_on_takeover"), detail, rank=10)
    if not held.coordinator:
        return
    reported = comparison.participants.exclude(submissions=None).exists()
    closed = takeover.has_reached(Stage.CHECKING)
    if takeover.has_reached(Stage.MEASUREMENT):
        detail = "From one table. It adds the measurands and institutes that it names."
        title = "Import more results" if reported else "Import the results"
        yield Step(title, url("import_results"), detail, rank=60 if reported else 15)
    if not (closed or comparison.measurands.exists()):
        yield Step("Add the measurands", url("upload_measurands"), "Paste a table.", rank=20)
    if not comparison.protocol:
        detail = (
            "Optional: it goes into the report."
            if closed
            else "It tells the institutes how to report."
        )
        yield Step("Enter the protocol", url("edit_protocol"), detail, rank=55 if closed else 21)
    if not (closed or comparison.deadline):
        yield Step(
            "Set the deadline", url("set_deadline"), "You can give a day in the past.", rank=22
        )
    if not (closed or comparison.participants.exists()):
        yield Step("Enter the institutes", url("invite_institute"), "Nobody is told yet.", rank=23)
    if reported:
        yield Step("Try the evaluation", url("results"), "What you adopt is kept.", rank=30)
        yield Step("Try the report", url("working_copy"), "What you write is kept.", rank=31)
    yield Step("Enter its history", url("takeover_history"), "Optional: the real dates.", rank=40)
    waiting = "The chair has been asked." if takeover.offered_at else ""
    blocked = waiting or why_not_go_on(comparison)
    detail = "Then it continues on KeyComp, and the institutes are told."
    yield Step("Ask the chair to authorise it", url("offer_takeover"), detail, blocked=blocked)
