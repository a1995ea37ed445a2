from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from comparisons import jobs

        jobs.register("rendering", "reports.actions.rendering.render", patient=True)
        jobs.register("packing", "reports.actions.packing.pack_file", awaited=True, apart=True)
        jobs.register("issuing", "reports.actions.issuing_job.issue", awaited=True, apart=True)
