from django.urls import include, path

handler500 = "fairroute.web.faults.answer_fault"

urlpatterns = [
    path("api/v1/", include("fairroute.web.api.urls")),
    path("", include("fairroute.web.accounts.urls")),
    path("", include("fairroute.web.views.urls")),
]
