from django.contrib.auth.views import LogoutView
from django.urls import path

from fairroute.web.accounts import views

urlpatterns = [
    path(route, views.only_with_accounts(view), name=name)
    for route, view, name in (
        ("login/", views.LoginView.as_view(), "login"),
        ("logout/", LogoutView.as_view(), "logout"),
        ("account/", views.account, "account"),
        ("account/password/", views.change_password, "change_password"),
        ("account/tokens/<uuid:id>/revoke/", views.revoke_token, "revoke_token"),
        ("users/", views.user_list, "users"),
        ("users/<int:user_id>/password/", views.set_password, "set_password"),
        ("users/<int:user_id>/active/", views.set_active, "set_active"),
    )
]
