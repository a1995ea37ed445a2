from django.urls import include, path

handler400 = "keycomp.error_pages.bad_request"
handler404 = "keycomp.error_pages.not_found"
handler500 = "keycomp.error_pages.server_error"

urlpatterns = [
    path("", include("comparisons.urls")),
    path("", include("reports.urls")),
    path("", include("keycomp.api.urls")),
]
