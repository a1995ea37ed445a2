"""Keeps what this version stores and offers, for later ones: python -m tests.releases.keep

Run it once for a release. The site is the demo, whose published figures keycomp/published credits.
"""

import json
import lzma
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from keycomp import startup
from tests.releases.offered import offered

PASSWORD = "kept for later versions"


def fill(folder):
    from django.core.management import call_command
    from django.urls import reverse

    from comparisons import jobs
    from comparisons.actions import drafts, submissions
    from comparisons.intake.workbook import write_workbook
    from comparisons.models import Comparison, Job, Participant, User
    from comparisons.status.asked import asked_of
    from keycomp import demo
    from reports.archive.packing import pack
    from tests.cast import content

    call_command("migrate", verbosity=0)
    demo.load(PASSWORD)
    user, chair = (
        User.objects.get(email=f"{role}@example.org") for role in ("participant", "chair")
    )
    own = Participant.objects.get(comparison__code="EXAMPLE-K1", institute=user.institute)
    workbook = write_workbook(asked_of(own), content("7.6010"))
    (folder / "workbook.xlsx").write_bytes(workbook)
    upload = drafts.Upload("workbook.xlsx", workbook, original=True)
    draft = drafts.save_draft(own, content("7.6010"), add=[upload], by=user)
    sent = submissions.send_draft(own, draft.revision, by=user)
    drafts.save_draft(own, content("7.6020"), by=user)

    k96, k160 = (Comparison.objects.get(code=code) for code in ("CCQM-K96.2023", "CCQM-K160"))
    final, draft_b = k96.versions.last(), k160.versions.last()
    jobs.run(final.renderings.get(format="pdf").job_id)
    Job.objects.filter(state=Job.State.QUEUED).delete()  # the other printed files, for their size
    (folder / "archive.json.xz").write_bytes(lzma.compress(pack(chair, draft_b)))
    loops, gas = (Comparison.objects.get(code=code) for code in ("EXAMPLE-K3", "EXAMPLE-K4"))
    circulated = loops.versions.last()
    (folder / "archive-of-a-circulation.json.xz").write_bytes(
        lzma.compress(pack(chair, circulated))
    )
    pilot = loops.participants.get(institute=loops.pilot_laboratory)
    visits = write_workbook(asked_of(pilot), pilot.submissions.last().content)
    (folder / "workbook-of-a-circulation.xlsx").write_bytes(visits)
    where = [own.comparison_id, own.pk]
    return {
        "pages": [
            ["participant", sent.get_absolute_url(), sent.digest],
            ["participant", reverse("review_draft", args=where), "7.6020"],
            ["chair", final.get_absolute_url(), "3.39872"],
            ["chair", draft_b.get_absolute_url(), "2742.522"],
            ["chair", reverse("results", args=[k160.pk]), "1893"],
            ["chair", reverse("record", args=[k160.pk]), "the chain is intact"],
            ["chair", circulated.get_absolute_url(), "6.005"],
            ["chair", gas.url("measurand_results", gas.measurands.get().pk), "420.731"],
        ],
        "attachment": reverse("attachment", args=[*where, sent.attachments.get().pk]),
        "pdf": final.url("report_download", "pdf"),
    }


def keep(folder, data):
    startup.start_django(data)
    from keycomp import backups

    expected = fill(folder)
    with (folder / "backup.zip").open("wb") as file:
        expected["rows"] = backups.write(file)
    with closing(sqlite3.connect(Path(data, "keycomp.sqlite3"))) as database:
        database.execute("VACUUM INTO ?", [str(Path(data, "whole"))])
    (folder / "keycomp.sqlite3.xz").write_bytes(lzma.compress(Path(data, "whole").read_bytes()))
    (folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")


if __name__ == "__main__":
    release = Path(__file__).parent / version("keycomp")
    release.mkdir()  # never over an earlier one
    with tempfile.TemporaryDirectory() as scratch:
        keep(release, scratch)
        names = release.parent / "names" / f"{release.name}.json"
        names.write_text(json.dumps(offered(), indent=1) + "\n")
