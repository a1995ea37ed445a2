"""The site: settings, root URLs, the Celery app, the `keycomp` command and the demo."""
