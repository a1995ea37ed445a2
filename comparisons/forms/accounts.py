"""Signing in, joining, and managing people."""

from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest
from django.utils.crypto import constant_time_compare, salted_hmac

from comparisons.forms.base import AddressesField, AddressField, ZoneField
from comparisons.models import Role
from comparisons.models.people import normal_address


def setup_code() -> str:
    """Printed on the server's console, so that only its operator can claim an empty site."""
    return salted_hmac("keycomp.setup", "", algorithm="sha256").hexdigest()[:16]


def address_tried(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """For the lock-out, to which every spelling of an address is one account."""
    credentials = credentials or {}
    typed = credentials.get("username") or credentials.get("email")
    return normal_address(typed or request.POST.get("username", ""))[:254]


def _password(label: str, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, **options)


class SignInForm(AuthenticationForm):
    username = AddressField(
        widget=forms.EmailInput({"autofocus": True, "autocomplete": "username"})
    )
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "The e-mail address or the password is wrong.",
    }


class AddressForm(forms.Form):
    email = AddressField()


class ProfileForm(forms.Form):
    name = forms.CharField(label="Your name", max_length=120, required=False)
    time_zone = ZoneField(help_text="Deadlines are also shown in this zone.")


class NewPasswordForm(forms.Form):
    password = _password(
        "New password",
        help_text="At least 10 characters.",
        validators=[password_validation.validate_password],
    )
    repeated = _password("The same password again")

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.pop("repeated", None) != data.get("password") and not self.errors:
            self.add_error("repeated", "The two passwords differ.")
        return data


class PasswordForm(forms.Form):
    current = forms.CharField(
        label="Your current password", strip=False, widget=forms.PasswordInput
    )


class CodeForm(forms.Form):
    code = forms.CharField(
        label="The six digits that your app shows",
        max_length=20,
        widget=forms.TextInput(
            {"autocomplete": "one-time-code", "inputmode": "numeric", "class": "short"}
        ),
    )


class SwitchOnForm(PasswordForm, CodeForm):
    pass


class ChangePasswordForm(NewPasswordForm, PasswordForm):
    field_order = ["current"]


class JoinForm(NewPasswordForm, ProfileForm):
    time_zone = ZoneField(guess=True, help_text="Deadlines are also shown in this zone.")


class SetupForm(JoinForm):
    code = forms.CharField(label="Setup code", help_text="The server printed it when it started.")
    email = AddressField(label="Your e-mail address", help_text="You will sign in with it.")
    institute = forms.CharField(
        label="Your institute", max_length=40, required=False, help_text="Its acronym."
    )
    group = forms.CharField(
        label="The first working group",
        max_length=40,
        required=False,
        help_text="Its acronym. Every comparison belongs to a working group.",
    )
    chairs_group = forms.BooleanField(
        label="I chair this working group",
        required=False,
        help_text="A chair authorises comparisons, "
        "and sees their results once reporting has closed.",
    )
    field_order = ["code", "email"]

    def __init__(self, *args: Any, needs_code: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not needs_code:
            del self.fields["code"]

    def clean_code(self) -> str:
        if not constant_time_compare(self.cleaned_data["code"], setup_code()):
            raise forms.ValidationError("That is not the code that the server printed.")
        return ""


class GroupForm(forms.Form):
    acronym = forms.CharField(max_length=40, help_text="As it appears in tables.")
    name = forms.CharField(label="Full name", max_length=200, required=False)


class InstituteForm(GroupForm):
    acronym = forms.CharField(
        max_length=40,
        help_text="As it appears in tables. A comparison keeps the one that it had at disclosure.",
    )
    country = forms.CharField(label="Country or economy", max_length=80, required=False)


class InviteForm(forms.Form):
    email = AddressesField(help_text="One or several. You can paste them from a mail program.")


class SeatForm(InviteForm):
    role = forms.ChoiceField(
        choices=[(Role.MEMBER, "Member"), (Role.CHAIR, "Chair")],
        initial=Role.MEMBER,
        widget=forms.RadioSelect,
        help_text="Only an administrator can name a chair.",
    )
