"""The API against its own schema, on loopback: python -m benchmarks.api

It needs `schemathesis` on the path. Each operation is run on a comparison that is still measuring
and on one with a Draft A, with real ids, so that its requests get past the 404.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.site import own_database  # sets Django up, so it comes first
from comparisons import clock
from comparisons.actions import bottles, drafts
from comparisons.models import Stage
from keycomp.api.tokens import create_token
from tests.cast import Story, assemble
from tests.database import environment_of_this_database
from tests.processes import Site
from tests.reports import reviewing

# 422 answers a request that fits the schema and makes no sense, such as the number "abc".
CHECKS = """
[checks.positive_data_acceptance]
expected-statuses = ["2xx", "401", "403", "404", "409", "422"]
"""
IDS_IN_BODY = {
    "allocate_bottle": ["participant"],
    "start_evaluation": ["measurand"],
    "exclude_result": ["measurand", "participant"],
}


def filled(story: Story) -> dict[str, object]:
    """The ids of its addresses."""
    by, part = story.cast.coordinator, story.part(story.cast.coordinator)
    story.reach(Stage.MEASUREMENT)
    (bottle,) = bottles.create_bottles(story.comparison, ["1"], by=by)
    bottles.allocate([bottle], part, by=by)
    bottles.dispatch([bottle], on=clock.now().date(), by=by)
    attachment = drafts.attach(drafts.Upload("notes.txt", b"Notes."))
    story.send(by, attachments=[attachment])
    return {
        "comparison_id": story.comparison.pk,
        "measurand_id": story.measurand.pk,
        "participant_id": part.pk,
        "bottle_id": bottle.pk,
        "version": 1,
        "attachment_id": str(attachment.pk),
    }


def run(site: Site, token: str, ids: dict[str, object]) -> int:
    parameters = "".join(f'"path.{name}" = {json.dumps(value)}\n' for name, value in ids.items())
    for operation, names in IDS_IN_BODY.items():
        given = ", ".join(f'"body.{name}" = {ids[f"{name}_id"]}' for name in names)
        parameters += f'[[operations]]\ninclude-operation-id = "{operation}"\n'
        parameters += f"parameters = {{ {given} }}\n"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "schemathesis.toml").write_text(f"[parameters]\n{parameters}{CHECKS}")
        command = ["schemathesis", "run", f"{site.address}/api/v1/schema/", "--max-examples=30"]
        command += ["--continue-on-failure", f"--header=Authorization: Bearer {token}"]
        return subprocess.run(command, cwd=folder).returncode


def main() -> None:
    with own_database():
        cast = assemble()
        measuring, story = filled(Story(cast, "EX-K1")), Story(cast, "EX-K2")
        disclosed = filled(story) | {"evaluation_id": story.reach(Stage.DRAFT_A).evaluate().pk}
        disclosed |= {"label": reviewing.draft_a(story).label, "kind": "xlsx"}
        token = create_token("schemathesis", by=cast.coordinator)
        with Site(environment_of_this_database(), "serve") as site:
            sys.exit(max(run(site, token, ids) for ids in (measuring, disclosed)))


if __name__ == "__main__":
    main()
