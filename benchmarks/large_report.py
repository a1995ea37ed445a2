"""The report of 130 institutes by 30 measurands, on loopback: python -m benchmarks.large_report

It writes, issues, downloads, approves and corrects the report as a browser would, on a site that
runs its own jobs. The database is SQLite, or with TEST_DATABASE_URL, PostgreSQL. Memory is read
from Linux's /proc. The exit status is 1 if a limit is missed.
"""

# ruff: noqa: E402  (Django has to be set up before the models are imported)

import os
import re
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import django

os.environ.update(DJANGO_SETTINGS_MODULE="tests.settings", TEST_REDIS_URL="")
django.setup()

from django.db import connection
from django.test import Client

from comparisons import jobs
from comparisons.actions import evaluations
from comparisons.models import Comparison, Job, Mail, Stage, User
from reports.actions import approval
from tests.cast import assemble
from tests.crowd import Crowd
from tests.database import environment_of_this_database
from tests.processes import Site, wait_for
from tests.remote import Visitor
from tests.reports import reviewing

# In seconds and megabytes.
SECTION, REQUEST, RECEIPT = 0.5, 1.0, 1.0
WEB_PROCESS, PRINTING = 400, 1000
CHAPTERS = ("results", "reference-values", "equivalence", "procedures", "diagnostics")


def timed(step: Callable[..., object], *arguments: Any) -> float:
    start = time.perf_counter()
    step(*arguments)
    return time.perf_counter() - start


def megabytes(process: int, field: str) -> float:
    with suppress(OSError, IndexError):  # it has just ended
        status = Path(f"/proc/{process}/status").read_text()
        return int(re.findall(rf"{field}:\s+(\d+)", status)[0]) / 1024
    return 0


def descendants(process: int) -> list[int]:
    children: list[int] = []
    with suppress(OSError):
        for listing in Path(f"/proc/{process}/task").glob("*/children"):
            children += map(int, listing.read_text().split())
    return [each for child in children for each in (child, *descendants(child))]


def ended(unfinished: Any) -> bool:
    time.sleep(0.1)
    if failed := Job.objects.filter(state=Job.State.FAILED, cancelled=False).first():
        sys.exit(f"A job has failed: {failed.error}")
    return not unfinished.filter(state__in=Job.PENDING).exists()


class Run:
    def __init__(self, site: Site, comparison: Comparison, blind: Comparison) -> None:
        self.site, self.comparison, self.url, self.missed = site, comparison, comparison.url, []
        self.coordinator, self.chair, self.rival = map(
            self.signed_in, ("coordinator", "chair", "rival")
        )
        sender = blind.participants.get(institute__acronym="Lab B").pk
        self.reporting = blind.url("report", sender), blind.url("review_draft", sender)
        self.values = (f"7.6{n:04}" for n in range(10_000))

    def signed_in(self, role: str) -> Visitor:
        client = Client()
        client.force_login(User.objects.get(email=f"{role}@example.org"))
        return Visitor(self.site).with_session(client.cookies["sessionid"].value)

    def say(self, name: str, figure: float, limit: float | None = None, unit: str = "s") -> None:
        missed = limit is not None and figure >= limit
        self.missed += [name] * missed
        verdict = f"limit {limit:g}{' MISSED' * missed}" if limit else ""
        shown = f"{figure:7.2f}" if unit == "s" else f"{figure:7.0f}"
        peak = megabytes(self.site.popen.pid, "VmHWM")
        print(f"{name:<56}{shown} {unit:<4}{verdict:<18}{peak:4.0f} MB so far", flush=True)

    def slowest_chapter(self, address: str) -> float:
        return max(timed(self.coordinator.get, f"{address}?at={key}") for key in CHAPTERS)

    def save(self, key: str, text: str) -> float:
        address, visitor = self.url("edit_section", key), self.coordinator
        form, start = visitor.get(address), time.perf_counter()
        assert f"<p>{text}</p>" in visitor.submit(address, form, {"text": text})
        return time.perf_counter() - start

    def write(self) -> None:
        copy, get = self.url("working_copy"), self.coordinator.get
        get("/")  # loads the templates
        self.say("Working copy: first view, which generates it", timed(get, copy))
        self.say(
            "  first view of each of five chapters, at most", self.slowest_chapter(copy), SECTION
        )
        self.say("  opening the editor", timed(get, self.url("edit_section", "summary")), SECTION)
        keys = ("summary", "discussion", "pb--results", "equivalence", "conclusions")
        slowest = max(self.save(key, "In short.") for key in keys)
        self.say("  saving each of five sections and seeing it, at most", slowest, SECTION)

    def send_results(self) -> float:
        """The wait for the receipt, in another comparison. On SQLite they share one lock."""
        (form, review), visitor = self.reporting, self.rival
        typed = {"key0-value": next(self.values), "key0-standard_uncertainty": "0.02"}
        draft = visitor.submit(form, visitor.get(form), typed)
        start = time.perf_counter()
        assert re.search(r"<code>[0-9a-f]{64}</code>", visitor.submit(review, draft, {}))
        return time.perf_counter() - start

    def issue(self, name: str, visitor: Visitor, address: str, typed: dict[str, str]) -> None:
        form, start = visitor.get(address), time.perf_counter()
        assert "<progress" in visitor.submit(address, form, typed)
        self.say(f"{name}: the request", time.perf_counter() - start, REQUEST)
        waits = [self.send_results()]
        while not ended(Job.objects.filter(kind="issuing")):
            waits.append(self.send_results())
            time.sleep(0.2)
        self.say("  until it is issued", time.perf_counter() - start)
        self.say(f"  the slowest of {len(waits)} receipts meanwhile", max(waits), RECEIPT)

    def stop_printing(self, *formats: str) -> None:
        for each in self.comparison.renderings.filter(format__in=formats):
            jobs.cancel(each.job)

    def print_pdf(self) -> None:
        """All the processes that print it count together."""
        self.stop_printing("docx")  # it would take minutes
        peak, start, site = 0.0, time.perf_counter(), self.site.popen.pid
        while not ended(Job.objects.filter(kind="rendering")):
            peak = max(peak, sum(megabytes(each, "VmHWM") for each in descendants(site)))
        self.say("PDF: until it is made", time.perf_counter() - start)
        self.say("  memory", peak, PRINTING, "MB")

    def download(self, label: str, kind: str) -> None:
        visitor, files = self.coordinator, self.url("report_files", label)

        def fetch() -> None:
            assert len(visitor.open(f"{files}{kind}/").read()) > 100_000

        self.say(f"{kind}: a plain GET, with no job before it", timed(fetch))
        form, start = visitor.get(files), time.perf_counter()
        assert "<progress" in visitor.submit(files, form, {"make": kind})
        self.say("  asking for it", time.perf_counter() - start, REQUEST)
        wait_for(lambda: ended(Job.objects.filter(kind="packing")), 600)
        self.say("  until the job has made it", time.perf_counter() - start)
        self.say("  downloading it then", timed(fetch), REQUEST)

    def correct(self) -> None:
        by, visitor = User.objects.get(email="coordinator@example.org"), self.coordinator
        run = evaluations.start_evaluation(self.comparison.measurands.all()[0], "mean", by=by)
        wait_for(lambda: ended(Job.objects.filter(pk=run.job_id)), 600)
        evaluations.adopt(run, reason="It was meant.", by=by)
        refresh, files = self.url("refresh_report"), self.url("working_files")
        taken = timed(lambda: visitor.submit(refresh, visitor.get(refresh), {}))
        self.say("A new adoption: seeing the changes, and refreshing", taken)
        taken = timed(visitor.submit, files, visitor.get(files), {"make": "pdf"})
        self.say("  asking for a proof", taken)
        self.stop_printing("pdf")

    def all_steps(self) -> None:
        coordinator, url = self.coordinator, self.url
        self.write()
        self.say("A receipt, with nothing else going on", min(self.send_results() for _ in "123"))
        self.issue("Draft A", coordinator, url("issue_draft_a"), {})
        self.print_pdf()
        self.say("Draft A: first view", timed(coordinator.get, url("draft", "A2")), SECTION)
        slowest = self.slowest_chapter(url("draft", "A2"))
        self.say("  first view of each of five chapters, at most", slowest, SECTION)
        self.say("  comparing it", timed(coordinator.get, url("compare_versions", "A2")))
        for kind in ("xlsx", "archive"):
            self.download("A2", kind)

        chair = User.objects.get(email="chair@example.org")
        approval.decide_to_go_on(self.comparison.versions.last(), reason="It is late.", by=chair)
        self.issue("Draft B", coordinator, url("issue_draft_b"), {})
        self.stop_printing("pdf", "docx")
        self.issue("Final report", self.chair, url("rule_on_draft_b", "B1"), {"approves": "yes"})
        self.stop_printing("pdf", "docx")
        self.correct()
        self.issue("Erratum", coordinator, url("propose_erratum"), {"note": "Another method."})
        self.stop_printing("pdf", "docx")
        assert self.comparison.versions.last().label == "B2"
        peak = megabytes(self.site.popen.pid, "VmHWM")
        self.say("The web process, at its peak", peak, WEB_PROCESS, "MB")


def set_up() -> None:
    cast = assemble()
    crowd = Crowd(cast, "LARGE", institutes=130, measurands=30)
    crowd.everyone_reports()
    crowd.reach(Stage.DRAFT_A).evaluate_all()
    reviewing.draft_a(crowd)
    Crowd(cast, "BLIND", institutes=3, measurands=1)
    Mail.objects.all().delete()  # the site would be busy sending it


def measure() -> int:
    with Site(environment_of_this_database(), "serve") as site:
        run = Run(site, *(Comparison.objects.get(code=code) for code in ("LARGE", "BLIND")))
        run.all_steps()
    print(f"{len(run.missed)} limits missed." if run.missed else "Every limit is met.")
    return 1 if run.missed else 0


def main() -> int:
    original = connection.settings_dict["NAME"]
    connection.creation.create_test_db(verbosity=0, autoclobber=True)
    try:
        print(f"On {connection.display_name}. Setting up took {timed(set_up):.0f} s.", flush=True)
        return measure()
    finally:
        connection.creation.destroy_test_db(original, verbosity=0)


if __name__ == "__main__":
    sys.exit(main())
