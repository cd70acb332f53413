from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.models import User

from fairroute.address import client_address
from fairroute.fields import storable
from fairroute.models import NAME_LENGTH
from fairroute.services import throttle
from fairroute.services.accounts import LOCAL_USERNAME

PASSWORD_RULES = "At least 8 characters, not only digits, and neither common nor like the name."


class LoginForm(auth_forms.AuthenticationForm):
    error_messages = auth_forms.AuthenticationForm.error_messages | {
        "invalid_login": "The name or the password is wrong; capital letters count in both."
    }

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        who = self.cleaned_data["username"], client_address(self.request.META)
        if not throttle.admit(*who):
            raise forms.ValidationError(
                f"Too many attempts have failed; try again in {throttle.WINDOW_MINUTES} minutes.",
                code="throttled",
            )
        cleaned = super().clean()
        throttle.forgive(*who)
        return cleaned


def _check_unicode(password: str) -> None:
    """A shell can pipe in any bytes."""
    if storable(password) != password:
        raise forms.ValidationError("The password is not plain UTF-8 text; choose another.")


class PlainPasswordHelp(forms.BaseForm):
    """One sentence in place of the list of rules that Django writes in HTML."""

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        for name, field in self.fields.items():
            field.widget.attrs.pop("autofocus", None)
            if name.endswith(("password1", "password2")):
                field.help_text = PASSWORD_RULES if name.endswith("1") else ""
                field.validators.append(_check_unicode)


class NewUserForm(PlainPasswordHelp, auth_forms.UserCreationForm):
    class Meta:
        model = User
        fields = ("username", "is_staff")
        labels = {"is_staff": "Administrator"}
        help_texts = {
            "username": "Letters, digits and @ . + - _",
            "is_staff": "May add users and set their passwords.",
        }

    field_order = ("username", "password1", "password2", "is_staff")

    def clean_username(self) -> str:
        if self.cleaned_data["username"] == LOCAL_USERNAME:
            raise forms.ValidationError(
                f"The name {LOCAL_USERNAME} is kept for use without a login; choose another."
            )
        return super().clean_username()


class PasswordChangeForm(PlainPasswordHelp, auth_forms.PasswordChangeForm):
    pass


class SetPasswordForm(PlainPasswordHelp, auth_forms.SetPasswordForm):
    pass


class TokenForm(forms.Form):
    name = forms.CharField(label="What is it for?", max_length=NAME_LENGTH)
