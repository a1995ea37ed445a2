from reports.urls import evaluation, material, protocols, review

urlpatterns = [
    *protocols.urlpatterns,
    *material.urlpatterns,
    *evaluation.urlpatterns,
    *review.urlpatterns,
]
