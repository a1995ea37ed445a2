"""Celery's way in. A message carries a job's id and nothing else."""

from celery import Celery

from comparisons.jobs.running import run

app = Celery("keycomp")
app.config_from_object("django.conf:settings", namespace="CELERY")


@app.task(name="keycomp.run_job")
def run_job(job_id: str) -> None:
    run(job_id)
