from comparisons.urls import accounts, process, uploads

urlpatterns = [*accounts.urlpatterns, *process.urlpatterns, *uploads.urlpatterns]
