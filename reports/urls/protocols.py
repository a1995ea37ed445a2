from django.urls import path

from reports.views import protocols

urlpatterns = [
    path(
        "comparisons/<int:comparison_id>/protocol/edit/preview/",
        protocols.preview,
        name="protocol_preview",
    ),
    path(
        "comparisons/<int:comparison_id>/protocol/<int:version>/pdf/",
        protocols.pdf,
        name="protocol_pdf",
    ),
]
