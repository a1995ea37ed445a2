from reports.urls import evaluation, material, review

urlpatterns = [*material.urlpatterns, *evaluation.urlpatterns, *review.urlpatterns]
