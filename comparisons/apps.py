from django.apps import AppConfig


class ComparisonsConfig(AppConfig):
    name = "comparisons"

    def ready(self) -> None:
        from comparisons import jobs

        jobs.register("evaluation", "comparisons.jobs.evaluation.compute")
        jobs.register("trial", "comparisons.jobs.evaluation.compute")
        jobs.register("impurities", "comparisons.actions.impurities.compute")
