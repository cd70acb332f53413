from django.urls import include, path

handler500 = "fairroute.faults.answer_fault"

urlpatterns = [
    path("api/v1/", include("fairroute.api.urls")),
    path("", include("fairroute.accounts.urls")),
    path("", include("fairroute.views.urls")),
]
