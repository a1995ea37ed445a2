"""That the report went on without every participant's approval."""

from collections.abc import Iterator

from reports.compose.facts import Facts
from reports.compose.sections.part import Part, day
from reports.document import Paragraph, join


def review(facts: Facts) -> Iterator[Part]:
    if not (went_on := facts.went_on):
        return
    lacking = "was not approved by every participant"
    decided = "to go on to Draft B"
    if went_on.over_objection:
        lacking += ", and met with an objection"
        decided += " nevertheless"
    said = f"Draft A, version {went_on.draft}, {lacking}. On {day(went_on.on)}, a chair decided"
    blocks = [Paragraph(join(f"{said} {decided}."))]
    yield Part("review", "Review of this report", "", blocks, numbering="none", required=["review"])
