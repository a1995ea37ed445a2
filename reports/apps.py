from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from comparisons import jobs

        jobs.register("rendering", "reports.actions.rendering.render")
