from django.urls import URLPattern, URLResolver, include, path

from comparisons.views.uploads import coordinator_tables, imports, lists, results

participant = [
    path("workbook/", results.workbook, name="workbook"),
    path("upload/", results.upload_results, name="upload_results"),
]

measurand = [
    path("decision-tree.csv", results.decision_tree_file, name="decision_tree_file"),
    path("consensus-builder.ncb", results.consensus_builder_file, name="consensus_builder_file"),
]

comparison: list[URLPattern | URLResolver] = [
    path("participants/<int:participant_id>/report/", include(participant)),
    path(
        "participants/<int:participant_id>/bottles/weigh/upload/",
        coordinator_tables.upload_own_weighings,
        name="upload_own_weighings",
    ),
    path("trial/results/", imports.import_results, name="import_results"),
    path("measurands/upload/", lists.upload_measurands, name="upload_measurands"),
    path("measurands/<int:measurand_id>/", include(measurand)),
    path("bottles/upload/", coordinator_tables.upload_bottles, name="upload_bottles"),
    path("bottles/weigh/upload/", coordinator_tables.upload_weighings, name="upload_weighings"),
    path("material/<slug:study>/upload/", coordinator_tables.upload_study, name="upload_study"),
]

urlpatterns = [
    path("site/addresses/", lists.import_addresses, name="import_addresses"),
    path("comparisons/import/", imports.import_comparison, name="import_comparison"),
    path("comparisons/<int:comparison_id>/", include(comparison)),
]
