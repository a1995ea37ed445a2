"""The Celery app. Only a site with Redis loads it."""

from celery import Celery

RUN_JOB = "keycomp.run_job"

app = Celery("keycomp")
app.config_from_object("django.conf:settings", namespace="CELERY")
