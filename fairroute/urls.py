from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("fairroute.api.urls")),
    path("", include("fairroute.accounts.urls")),
    path("", include("fairroute.views.urls")),
]
