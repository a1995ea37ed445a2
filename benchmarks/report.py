"""How fast a report is made: the demo's CCQM-K160, with three measurands.

Run with `python -m benchmarks.report`. Each file is made by its real job in a fresh process, so
the time includes loading the renderer and its fonts. The exit status is 1 if the PDF is too slow.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

import django

CODE = "CCQM-K160"
PDF_SECONDS = 5
REPEATS = 3


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def render(file_format: str) -> None:
    """In the child process: print the seconds by the clock, and those of the processor."""
    from comparisons import jobs
    from comparisons.models import Job
    from reports.models import Rendering

    job = Rendering.objects.get(comparison__code=CODE, format=file_format).job
    Job.objects.filter(pk=job.pk).update(state=Job.State.QUEUED, output=None)
    start = sum(os.times()[:4])  # its child's too
    taken = seconds(lambda: jobs.run(job.pk))
    busy = sum(os.times()[:4]) - start
    job.refresh_from_db()
    if not job.output:
        sys.exit(job.error)
    print(taken, busy)


def time_file(file_format: str) -> float:
    command = [sys.executable, "-m", "benchmarks.report", file_format]
    runs = [subprocess.check_output(command).split() for _ in range(REPEATS)]
    taken, busy = (statistics.median(map(float, each)) for each in zip(*runs, strict=True))
    print(f"{file_format:14}{taken:6.2f} s, with {busy:.2f} s of processor time")
    return taken


def ask_for_slides() -> None:
    from reports.actions.rendering import render_again
    from reports.models import Version

    render_again(Version.objects.filter(comparison__code=CODE).latest("pk"), "pptx")


def time_pages() -> None:
    from django.test import Client
    from django.urls import reverse

    from comparisons.models import User
    from reports.models import Version

    version = Version.objects.filter(comparison__code=CODE).latest("pk")
    document = version.document
    print(f"{CODE}: {len(document.tables())} tables and {len(document.figures())} figures")
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.get(email="coordinator@example.org"))

    def fetch(address: str) -> None:
        assert client.get(address).status_code == 200

    for name, address in {
        "web page": version.get_absolute_url(),
        "working copy": reverse("working_copy", args=[version.comparison_id]),
        "workbook": version.url("report_download", "xlsx"),
        "archive": version.url("report_download", "archive"),
    }.items():
        taken = statistics.median(seconds(lambda a=address: fetch(a)) for _ in range(REPEATS))
        print(f"{name:14}{taken:6.2f} s")


def main() -> int:
    os.environ.update(DJANGO_SETTINGS_MODULE="keycomp.settings", DATABASE_URL="", REDIS_URL="")
    if sys.argv[1:]:
        django.setup()
        render(sys.argv[1])
        return 0
    with tempfile.TemporaryDirectory() as folder:
        os.environ["KEYCOMP_DATA_DIR"] = folder
        django.setup()
        from django.core.management import call_command

        from keycomp import demo

        call_command("migrate", verbosity=0)
        demo.load("only for this benchmark")
        time_pages()
        time_file("docx")
        ask_for_slides()
        time_file("pptx")
        met = time_file("pdf") <= PDF_SECONDS
    print(f"PDF within {PDF_SECONDS} s: {'yes' if met else 'NO'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
