"""The routes of results, evaluations, the material and the calculator."""

from comparisons import jobs
from comparisons.actions import evaluations
from comparisons.models import Job
from tests.blinding.table import Route, silent, unblinded


def plant(world, stage):
    if stage == "checking":
        failed = evaluations.start_evaluation(
            world.measurand, "folded-power", by=world.cast.coordinator
        )
        jobs.run_queued()
        Job.objects.filter(pk=failed.job_id, state="failed").update(error="7.654321 is above 1.")


ROUTES = {
    "results": Route(unblinded),
    "measurand_results": Route(unblinded),
    "candidates": Route(unblinded),  # in the error of the failed run
    "evaluation": Route(unblinded),
    "evaluation_json": Route(unblinded),
    **silent("""
        exclude include evaluate evaluate_all evaluation_progress overrule adopt adopt_several
    """),
}
