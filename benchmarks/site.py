"""The site under load, on loopback: python -m benchmarks.site rush | pages | workers | demo

It makes its own database: SQLite, or with TEST_DATABASE_URL and TEST_REDIS_URL, one on PostgreSQL.
"""

# ruff: noqa: E402  (Django has to be set up before the models are imported)

import argparse
import os
import re
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from threading import Barrier
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.conf import settings
from django.db import connection
from django.test import Client

from comparisons.actions import evaluations
from comparisons.models import Job, Mail, Stage, Submission, User
from keycomp import integrity
from tests.cast import assemble
from tests.crowd import Crowd
from tests.database import environment_of_this_database
from tests.processes import KEYCOMP, Process, Site, embedded_environment, wait_for
from tests.remote import Visitor
from tests.reports import reviewing

REQUESTS_A_PAGE = 30


def signed_in(site: Site, user: User) -> Visitor:
    client = Client()
    client.force_login(user)
    return Visitor(site).with_session(client.cookies["sessionid"].value)


def timed(step: Callable[..., object], *arguments: Any) -> float:
    start = time.perf_counter()
    step(*arguments)
    return time.perf_counter() - start


def percentile_95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def peak_megabytes(site: Site) -> float:
    status = Path(f"/proc/{site.popen.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s+(\d+)", status)[0]) / 1024


def rush() -> None:
    """100 participants press "Send" at the same moment, each having filled in the form."""
    crowd = Crowd(assemble(), "RUSH", institutes=100, measurands=3)
    users = list(crowd.reporters.values())
    forms = [(crowd.url_of(user, "report"), crowd.url_of(user, "review_draft")) for user in users]
    together, receipts = Barrier(len(users), timeout=300), {}

    def report(visitor: Visitor, form: str, review: str, value: str) -> float:
        typed = {f"key{n}-value": value for n in range(3)}
        typed |= {f"key{n}-standard_uncertainty": "0.02" for n in range(3)}
        draft = visitor.submit(form, visitor.get(form), typed)
        together.wait()
        start = time.perf_counter()
        receipt = visitor.submit(review, draft, {"lock": "on"})
        receipts[re.findall(r"<code>([0-9a-f]{64})</code>", receipt)[0]] = value
        return time.perf_counter() - start

    with Site(environment_of_this_database(), "serve") as site, ThreadPoolExecutor(100) as pool:
        visitors = [signed_in(site, user) for user in users]
        sending = [
            pool.submit(report, visitor, *addresses, f"7.6{n:03}")
            for n, (visitor, addresses) in enumerate(zip(visitors, forms, strict=True))
        ]
        errors = [repr(each.exception()) for each in sending if each.exception()]
        waits = [each.result() for each in sending if not each.exception()]
    stored = {each.digest: each.content.results[0].value for each in Submission.objects.all()}
    lost = len(receipts.items() - stored.items())
    print(
        f"{len(receipts)} receipts, {len(stored)} stored, {lost} lost, {len(errors)} errors",
        *errors[:3],
    )
    print(
        f"Wait for the receipt: median {statistics.median(waits):.1f} s, longest {max(waits):.1f} s"
    )
    print(*list(integrity.faults()) or ["Every digest matches."])


def pages() -> None:
    """130 institutes and 30 measurands, each result with replicates and a budget."""
    crowd = Crowd(assemble(), "LARGE", institutes=130, measurands=30)
    crowd.everyone_reports()

    def measure(listed: Any, then: Callable[[Site], None] | None = None) -> None:
        Mail.objects.all().delete()  # the site would be busy sending it
        with Site(environment_of_this_database(), "serve") as site:
            for name, user, address in listed:
                visitor = signed_in(site, user)
                first, *times = (timed(visitor.get, address) for _ in range(REQUESTS_A_PAGE + 1))
                figures = (first, statistics.median(times), percentile_95(times))
                print(f"{name:<20}", *(f"{1000 * each:7.0f}" for each in figures), flush=True)
            if then:
                then(site)
            print(f"Peak memory of the web process: {peak_megabytes(site):.0f} MB")

    def whole_report(site: Site) -> None:
        """The steps that go through all of it, each with the page that follows."""
        visitor = signed_in(site, crowd.cast.coordinator)
        for name, address, typed in (
            ("save a section", crowd.url("edit_section", "summary"), {"text": "In short."}),
            ("issue a draft", crowd.url("issue_draft_a"), {}),
        ):
            taken = timed(visitor.submit, address, visitor.get(address), typed)
            say(name, taken, site)
        wait_for(lambda: time.sleep(1) or printed(), 900)
        files = {kind: crowd.url("report_download", "A2", kind) for kind in ("xlsx", "archive")}
        for name, address in {"compare": crowd.url("compare_versions", "A2"), **files}.items():
            taken = timed(lambda at: visitor.open(at).read(), address)
            say(name, taken, site)

    def say(name: str, taken: float, site: Site) -> None:
        print(
            f"{name:<20} {1000 * taken:7.0f}  peak so far {peak_megabytes(site):.0f} MB", flush=True
        )

    def printed() -> bool:
        """Without Redis, the site makes the PDF and the Word file itself."""
        unfinished = Job.objects.filter(state__in=(Job.State.QUEUED, Job.State.RUNNING))
        assert not Job.objects.filter(state=Job.State.FAILED).exists()
        return bool(settings.REDIS_URL) or not unfinished.exists()

    print(f"{'Page, in ms':<20}   first  median    95 %")
    measure(crowd.blind_pages())
    run = crowd.reach(Stage.DRAFT_A).evaluate_all()
    reviewing.draft_a(crowd)
    measure(crowd.open_pages(run), whole_report)


def workers() -> None:
    """The same batch of fits on one Celery worker, and on two."""
    if not settings.REDIS_URL:
        raise SystemExit("Set TEST_DATABASE_URL and TEST_REDIS_URL.")
    crowd = Crowd(assemble(), "BATCH", institutes=13, measurands=3).reach(Stage.CHECKING)
    command = [*KEYCOMP, "worker", "--concurrency=1"]

    def batch(size: int) -> float:
        before = set(Job.objects.values_list("pk", flat=True))
        for seed in range(size):
            measurand, by = crowd.measurands[seed % 3], crowd.cast.coordinator
            evaluations.start_evaluation(measurand, "hierarchical-skew-student", seed=seed, by=by)
        new = Job.objects.exclude(pk__in=before)
        wait_for(lambda: time.sleep(0.5) or not new.exclude(state=Job.State.DONE).exists(), 900)
        ends = new.values_list("created_at", "finished_at")
        return (max(end for _, end in ends) - min(start for start, _ in ends)).total_seconds()

    seconds = []
    for count in (1, 2):
        with ExitStack() as running:
            for _ in range(count):
                running.enter_context(Process(command, environment_of_this_database()))
            batch(12)  # until every worker has started and loaded SciPy
            seconds.append(batch(40))
        print(f"{count} worker(s): 40 fits in {seconds[-1]:.1f} s", flush=True)
    print(f"Two are {seconds[0] / seconds[1]:.2f} times as fast.")


def demo() -> None:
    """From the command to a site that answers, in an empty folder."""
    for _ in range(3):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            with Site(embedded_environment(), "demo", "--data-dir", folder) as site:
                Visitor(site).get("/accounts/login/")
                print(f"Serving after {time.perf_counter() - start:.1f} s", flush=True)


@contextmanager
def own_database() -> Iterator[None]:
    original = connection.settings_dict["NAME"]
    connection.creation.create_test_db(verbosity=0, autoclobber=True)
    try:
        print(f"On {connection.display_name}:", flush=True)
        yield
    finally:
        connection.creation.destroy_test_db(original, verbosity=0)


def main() -> None:
    benchmarks = {each.__name__: each for each in (rush, pages, workers, demo)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=benchmarks)
    chosen = benchmarks[parser.parse_args().benchmark]
    with own_database():
        chosen()


if __name__ == "__main__":
    main()
