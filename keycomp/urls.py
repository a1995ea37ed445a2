from django.urls import include, path

urlpatterns = [
    path("", include("comparisons.urls")),
    path("", include("reports.urls")),
    path("", include("keycomp.api.urls")),
]
