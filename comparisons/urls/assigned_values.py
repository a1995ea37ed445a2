from django.urls import include, path

from comparisons.views import assigned_values as views

values = [
    path("", views.show_values, name="assigned_values"),
    path("upload/", views.upload_values, name="upload_assigned_values"),
    path("withdraw/", views.withdraw_values, name="withdraw_assigned_values"),
    path("sample-of/<int:participant_id>/", views.name_sample, name="name_sample"),
]

urlpatterns = [path("comparisons/<int:comparison_id>/values/", include(values))]
