from django.urls import path

from reports.views.evaluation import material

urlpatterns = [
    path("comparisons/<int:comparison_id>/material/", material.show_material, name="material"),
    path(
        "comparisons/<int:comparison_id>/material/none/", material.state_no_study, name="no_study"
    ),
    path(
        "comparisons/<int:comparison_id>/material/<int:study_id>/withdraw/",
        material.withdraw_study,
        name="withdraw_study",
    ),
]
