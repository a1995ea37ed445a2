"""The site under load, on loopback: python -m benchmarks.site rush | pages | workers | demo

It makes its own database: SQLite, or with TEST_DATABASE_URL and TEST_REDIS_URL, one on PostgreSQL.
`rush` and `pages` take `--beside DIR`, a checkout of release 0.1.0, whose own benchmark then runs
first. The exit status is 1 if a limit is missed.
"""

# ruff: noqa: E402  (Django has to be set up before the models are imported)

import argparse
import os
import re
import signal
import statistics
import subprocess
import sys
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
MOST_MEGABYTES = 400
# Of the other checkout's time.
RUSH_SHARE, PAGE_SHARE = 1 / 4, 1 / 2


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


def printed_by(checkout: Path, benchmark: str, last: str) -> str:
    """Run another checkout's benchmark, as far as the line that starts with `last`."""
    print(f"In {checkout}:", flush=True)
    command, printed = [sys.executable, "-u", "-m", "benchmarks.site", benchmark], ""
    with tempfile.TemporaryFile("w+") as errors:
        # Its compiled files are kept out of that checkout.
        compiled = Path(tempfile.gettempdir(), "keycomp-benchmark-pycache")
        own = {"PYTHONPATH": str(checkout), "PYTHONPYCACHEPREFIX": str(compiled)}
        with subprocess.Popen(
            command,
            cwd=checkout,
            env=os.environ | own,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
        ) as other:
            for line in other.stdout:
                print(" ", line, end="", flush=True)
                printed += line
                if line.startswith(last):
                    if benchmark == "pages":  # what follows there takes minutes
                        other.send_signal(signal.SIGINT)
                    other.communicate()
                    print("In this checkout:", flush=True)
                    return printed
        errors.seek(0)
        raise SystemExit(f"{errors.read()}The benchmark in {checkout} ended too early.")


def within(what: str, own: float, other: float, share: float) -> bool:
    print(f"{what}: {own / other:.2f} of the other checkout's. The limit is {share:.2f}.")
    return own <= share * other


def rush(beside: Path | None) -> bool:
    """100 participants press "Send" at the same moment, each having filled in the form."""
    other = beside and printed_by(beside, "rush", "Wait for the receipt")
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
        unsent = Mail.objects.filter(sent_at=None)
        mailing = timed(wait_for, lambda: time.sleep(0.2) or not unsent.exists())
    stored = {each.digest: each.content.results[0].value for each in Submission.objects.all()}
    lost = len(receipts.items() - stored.items())
    print(
        f"{len(receipts)} receipts, {len(stored)} stored, {lost} lost, {len(errors)} errors",
        *errors[:3],
    )
    median, faults = statistics.median(waits), list(integrity.faults())
    print(f"Wait for the receipt: median {median:.2f} s, longest {max(waits):.2f} s")
    mailed = Mail.objects.filter(subject__contains="Receipt: ").values("path").distinct().count()
    print(f"{mailed} institutes had their receipt by mail within {mailing:.1f} s more")
    print(*faults or ["Every digest matches."])
    sound = len(receipts) == mailed == len(users) and not (lost or errors or faults)
    if not other:
        return sound
    before = float(re.findall(r"median ([\d.]+) s", other)[0])
    return within("The median wait", median, before, RUSH_SHARE) and sound


def pages(beside: Path | None) -> bool:
    """130 institutes and 30 measurands, each result with replicates and a budget.

    "commit" is the median of three views that each follow a commit to the database.
    """
    other = beside and printed_by(beside, "pages", "api_evaluations")
    crowd = Crowd(assemble(), "LARGE", institutes=130, measurands=30)
    crowd.everyone_reports()
    taken, peaks = {}, []

    def measure(listed: Any) -> None:
        Mail.objects.all().delete()  # the site would be busy sending it
        with Site(environment_of_this_database(), "serve") as site:
            for name, user, address in listed:
                visitor = signed_in(site, user)
                first, *times = (timed(visitor.get, address) for _ in range(REQUESTS_A_PAGE + 1))
                # Signing in commits, which voids what pages share.
                anew = [timed(signed_in(site, user).get, address) for _ in range(3)]
                figures = (first, *map(statistics.median, (anew, times)), percentile_95(times))
                print(f"{name:<20}", *(f"{1000 * each:7.0f}" for each in figures), flush=True)
                taken[name] = 1000 * percentile_95(times)
            peaks.append(peak_megabytes(site))

    print(f"{'Page, in ms':<20}   first  commit  median    95 %")
    measure(crowd.blind_pages())
    run = crowd.reach(Stage.DRAFT_A).evaluate_all()
    reviewing.draft_a(crowd)
    measure(crowd.open_pages(run))
    print(f"Peak memory of the web process: {max(peaks):.0f} MB. The limit is {MOST_MEGABYTES} MB.")
    own, small = slowest("Slowest at the 95th percentile", taken), max(peaks) < MOST_MEGABYTES
    if not other:
        return small
    rows = re.findall(r"^(.+?)(?: +(\d+)){3,}$", other, re.MULTILINE)
    before = {name: float(milliseconds) for name, milliseconds in rows}
    slowest("Of the pages that both list", {name: taken[name] for name in taken.keys() & before})
    theirs = slowest("In the other checkout", before)
    return within("The slowest page", own, theirs, PAGE_SHARE) and small


def slowest(heading: str, milliseconds: dict[str, float]) -> float:
    name = max(milliseconds, key=milliseconds.__getitem__)
    print(f"{heading}: {name}, {milliseconds[name]:.0f} ms")
    return milliseconds[name]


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


def main() -> int:
    limited, others = {"rush": rush, "pages": pages}, {"workers": workers, "demo": demo}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=limited | others)
    parser.add_argument("--beside", metavar="DIR", type=lambda typed: Path(typed).resolve())
    asked = parser.parse_args()
    if asked.beside and asked.benchmark in others:
        parser.error("--beside is for rush and pages")
    with own_database():
        if asked.benchmark in limited:
            return 0 if limited[asked.benchmark](asked.beside) else 1
        others[asked.benchmark]()
    return 0


if __name__ == "__main__":
    sys.exit(main())
