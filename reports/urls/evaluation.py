from django.urls import URLPattern, URLResolver, include, path

from reports.views import evaluations, results

measurand = [
    path("", results.measurand_results, name="measurand_results"),
    path("exclude/<int:participant_id>/", results.set_included, {"included": False}, "exclude"),
    path("include/<int:participant_id>/", results.set_included, {"included": True}, "include"),
    path("evaluate/", evaluations.evaluate, name="evaluate"),
    path("evaluations/", evaluations.candidates, name="candidates"),
]

evaluation = [
    path("", evaluations.show, name="evaluation"),
    path("json/", evaluations.as_json, name="evaluation_json"),
    path("overrule/", evaluations.overrule, name="overrule"),
    path("adopt/", evaluations.adopt, name="adopt"),
]

comparison: list[URLPattern | URLResolver] = [
    path("", results.overview, name="results"),
    path("evaluate/", evaluations.evaluate_all, name="evaluate_all"),
    path("adopt/", evaluations.adopt_several, name="adopt_several"),
    path("progress/", evaluations.progress, name="evaluation_progress"),
    path("<int:measurand_id>/", include(measurand)),
    path("evaluations/<int:evaluation_id>/", include(evaluation)),
]

urlpatterns = [path("comparisons/<int:comparison_id>/results/", include(comparison))]
