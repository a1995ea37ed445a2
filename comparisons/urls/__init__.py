from comparisons.urls import accounts, intake, process

urlpatterns = [*accounts.urlpatterns, *process.urlpatterns, *intake.urlpatterns]
