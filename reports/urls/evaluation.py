from django.urls import URLPattern, URLResolver, include, path

from reports.views.evaluation import (
    calculator,
    cancelling,
    cmc_limits,
    impurities,
    linking,
    nominal,
    results,
    runs,
    trials,
)

measurand = [
    path("", results.measurand_results, name="measurand_results"),
    path("exclude/<int:participant_id>/", results.set_included, {"included": False}, "exclude"),
    path("include/<int:participant_id>/", results.set_included, {"included": True}, "include"),
    path("evaluate/", runs.evaluate, name="evaluate"),
    path("evaluations/", runs.candidates, name="candidates"),
    path("trial/", trials.trial, name="trial"),
    path("trial/keep/", trials.keep, name="keep_trial"),
    path("cmcs/", cmc_limits.limit_cmcs, name="limit_cmcs"),
    path("link/", linking.start_link, name="start_link"),
    path("impurities/", impurities.overview, name="impurities"),
    path("impurities/evaluate/", impurities.evaluate, name="evaluate_impurities"),
    path("impurities/progress/", impurities.progress, name="impurity_progress"),
    path("impurities/<slug:symbol>/", impurities.element, name="element"),
]

evaluation = [
    path("", runs.show, name="evaluation"),
    path("json/", runs.as_json, name="evaluation_json"),
    path("overrule/", runs.overrule, name="overrule"),
    path("check/", trials.check, name="sampler_check"),
    path("adopt/", runs.adopt, name="adopt"),
]

comparison: list[URLPattern | URLResolver] = [
    path("", results.overview, name="results"),
    path("evaluate/", runs.evaluate_all, name="evaluate_all"),
    path("adopt/", runs.adopt_several, name="adopt_several"),
    path("nominal/", nominal.against_nominal, name="against_nominal"),
    path("cancel/", cancelling.cancel, name="cancel_jobs"),
    path("progress/", runs.progress, name="evaluation_progress"),
    path("<int:measurand_id>/", include(measurand)),
    path("evaluations/<int:evaluation_id>/", include(evaluation)),
]

links = [
    path("", linking.show_links, name="links"),
    path("<int:measurand_id>/choose/", linking.name_parent, name="name_parent"),
    path("<int:measurand_id>/enter/", linking.enter_parent, name="enter_parent"),
]

calculation = [
    path("", calculator.show, name="calculation"),
    path("evaluate/", calculator.evaluate, name="calculate"),
    path("progress/", calculator.progress, name="calculation_progress"),
    path("cancel/", calculator.cancel, name="cancel_calculations"),
    path("delete/", calculator.delete, name="delete_calculation"),
    path("<int:number>/", calculator.show_run, name="calculation_run"),
    path("<int:number>/json/", calculator.as_json, name="calculation_json"),
    path("<int:number>/overrule/", calculator.overrule, name="overrule_calculation"),
    path("<int:number>/trial/", calculator.trial, name="calculation_trial"),
    path("<int:number>/trial/keep/", calculator.keep_trial, name="keep_calculation_trial"),
    path("<int:number>/check/", calculator.check, name="calculation_sampler_check"),
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("comparisons/<int:comparison_id>/results/", include(comparison)),
    path("comparisons/<int:comparison_id>/link/", include(links)),
    path("calculator/", calculator.calculator, name="calculator"),
    path("calculator/<uuid:calculation_id>/", include(calculation)),
]
