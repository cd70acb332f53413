from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth_views
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from fairroute.services import accounts, throttle, tokens
from fairroute.web import access
from fairroute.web.accounts import forms

View = Callable[..., HttpResponse]


def only_with_accounts(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **named: Any) -> HttpResponse:
        return view(request, **named) if settings.LOGIN_REQUIRED else redirect("home")

    return guarded


class LoginView(auth_views.LoginView):
    template_name = "accounts/login.html"
    form_class = forms.LoginForm

    def form_invalid(self, form: forms.LoginForm) -> HttpResponse:
        response = super().form_invalid(form)
        if form.has_error(NON_FIELD_ERRORS, "throttled"):
            response.status_code = 429
            response["Retry-After"] = throttle.WINDOW_MINUTES * 60
        return response


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    """A new token is shown in this one answer, and kept nowhere."""
    form = forms.TokenForm(_posted(request))
    token = None
    if form.is_valid():
        token = tokens.create_token(request.user, form.cleaned_data["name"])
        form = forms.TokenForm()
    context = {"form": form, "new_token": token, "tokens": access.tokens(request)}
    return render(request, "accounts/account.html", context)


@require_POST
def revoke_token(request: HttpRequest, id: UUID) -> HttpResponse:
    tokens.revoke_token(access.token(request, id))
    messages.success(request, "The token is revoked.")
    return redirect("account")


def change_password(request: HttpRequest) -> HttpResponse:
    form = forms.PasswordChangeForm(request.user, _posted(request))
    if form.is_valid():
        accounts.change_password(request.user, form.cleaned_data["new_password1"])
        update_session_auth_hash(request, request.user)
        messages.success(request, "Your password is changed.")
        return redirect("account")
    return render(request, "accounts/password.html", {"form": form, "back": "account"})


def user_list(request: HttpRequest) -> HttpResponse:
    everyone = access.users(request)
    form = forms.NewUserForm(_posted(request))
    if form.is_valid():
        given = form.cleaned_data
        user = accounts.add_user(given["username"], given["password1"], is_staff=given["is_staff"])
        messages.success(request, f"{user.username} can now sign in.")
        return redirect("users")
    return render(request, "accounts/users.html", {"form": form, "users": everyone})


def set_password(request: HttpRequest, user_id: int) -> HttpResponse:
    other = access.other_user(request, user_id)
    form = forms.SetPasswordForm(other, _posted(request))
    if form.is_valid():
        accounts.reset_password(other, form.cleaned_data["new_password1"])
        messages.success(
            request, f"The password of {other.username} is changed, and their tokens are revoked."
        )
        return redirect("users")
    context = {"form": form, "other": other, "back": "users"}
    return render(request, "accounts/password.html", context)


@require_POST
def set_active(request: HttpRequest, user_id: int) -> HttpResponse:
    accounts.set_active(access.other_user(request, user_id), request.POST.get("active") == "1")
    return redirect("users")


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None
