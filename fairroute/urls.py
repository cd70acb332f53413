from django.urls import include, path

urlpatterns = [
    path("", include("fairroute.views.urls")),
]
