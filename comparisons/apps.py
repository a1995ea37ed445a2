from django.apps import AppConfig


class ComparisonsConfig(AppConfig):
    name = "comparisons"

    def ready(self) -> None:
        from comparisons import jobs

        jobs.register("evaluation", "comparisons.runs.compute")
        jobs.register("impurities", "comparisons.actions.impurities.compute")
