"""The routes of results, evaluations, the material and the calculator."""

import uuid

from comparisons import jobs
from comparisons.actions import calculations, evaluations
from comparisons.intake import read_results
from comparisons.models import Job
from tests.blinding.table import Route, readers, silent, unblinded


def plant(world, stage):
    if stage == "planning":
        world.ids |= {"calculation_id": uuid.uuid4(), "evaluation_id": 0, "study_id": 1}
    if stage == "measurement":
        table = read_results("Lab;Value;u\nOurs;7.654321;0.0123457\nGuess;7.6;0.1")
        own = calculations.calculate(table.rows, title="planted-name", by=world.cast.rival)
        jobs.run_queued()
        world.ids["calculation_id"] = own.pk
    if stage == "checking":
        failed = evaluations.start_evaluation(
            world.measurand, "folded-power", by=world.cast.coordinator
        )
        jobs.run_queued()
        Job.objects.filter(pk=failed.job_id, state="failed").update(error="7.654321 is above 1.")


def its_owner(role, stage):
    return role == "rival" and readers(role, stage)


FIRST_RUN = {"number": 1}
ROUTES = {
    "calculation": Route(its_owner),
    "calculation_run": Route(its_owner, arguments=FIRST_RUN),
    "calculation_json": Route(its_owner, arguments=FIRST_RUN),
    "overrule_calculation": Route(arguments=FIRST_RUN),
    "calculation_trial": Route(its_owner, arguments=FIRST_RUN),
    "keep_calculation_trial": Route(arguments=FIRST_RUN),
    "calculation_sampler_check": Route(arguments=FIRST_RUN),
    "trial": Route(unblinded),  # test_trials.py looks at the answers, which need a POST
    "results": Route(unblinded),
    "measurand_results": Route(unblinded),
    "candidates": Route(unblinded),  # in the error of the failed run
    "impurities": Route(unblinded),  # the stated value, beside that by difference
    "element": Route(arguments={"symbol": "Zn"}),
    "evaluation": Route(unblinded),
    "evaluation_json": Route(unblinded),
    **silent("""
        limit_cmcs withdraw_study
        exclude include evaluate evaluate_all evaluation_progress overrule adopt adopt_several
        material no_study links name_parent enter_parent start_link evaluate_impurities
        impurity_progress calculator calculate calculation_progress delete_calculation
        cancel_jobs cancel_calculations keep_trial sampler_check against_nominal
    """),
}
