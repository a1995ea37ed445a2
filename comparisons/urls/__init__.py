from comparisons.urls import accounts, assigned_values, process, uploads

urlpatterns = [
    *accounts.urlpatterns,
    *assigned_values.urlpatterns,
    *process.urlpatterns,
    *uploads.urlpatterns,
]
