"""Celery's way in. A message carries a job's id and nothing else."""

from comparisons.jobs.broker import RUN_JOB, app
from comparisons.jobs.running import run_queued

__all__ = ["app", "run_job"]


@app.task(name=RUN_JOB)
def run_job(job_id: str) -> None:
    """Redis knows only the order of arrival, so each message runs whichever job has its turn."""
    run_queued(limit=1)
