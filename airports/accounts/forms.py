import secrets
from typing import Any

from django import forms
from django.contrib.auth.forms import UsernameField
from django.utils.translation import gettext_lazy as _

from airports.accounts.services import manageable_by
from airports.models import Airport, ApiToken, Role, User
from airports.web.editing import EditForm

ROLE_CHOICES = [
    (Role.ESCORT, _("Escort: their own jobs, on a phone")),
    (Role.AGENT, _("Agent: takes passengers’ requests at a desk")),
    (Role.DISPATCHER, _("Dispatcher: runs the board, the flights and the roster")),
    (Role.VIEWER, _("Viewer: sees the board and reports, without passengers’ details")),
    (Role.ADMIN, _("Admin: all of that, with the layout, accounts and settings")),
]
NEW_PASSWORD = forms.PasswordInput({"autocomplete": "new-password"})


class FirstAdminForm(forms.Form):
    name = forms.CharField(label=_("Your name"), max_length=150, required=False)
    username = UsernameField(label=_("Username"), max_length=150)
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=NEW_PASSWORD,
        help_text=_("At least 8 characters, and not a common one."),
    )
    again = forms.CharField(label=_("Password again"), strip=False, widget=NEW_PASSWORD)

    def clean(self) -> None:
        if self.cleaned_data.pop("again", None) != self.cleaned_data.get("password"):
            self.add_error("again", _("The two passwords differ."))


class NewAccountForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100, required=False)
    username = UsernameField(label=_("Username"), max_length=150)
    password = forms.CharField(
        label=_("Password"),
        required=False,
        strip=False,
        widget=NEW_PASSWORD,
        help_text=_("Leave it empty to give them a link at which they choose their own."),
    )
    role = forms.ChoiceField(label=_("Role"), choices=ROLE_CHOICES, widget=forms.RadioSelect)


class AccountForm(EditForm):
    name = forms.CharField(label=_("Name"), max_length=150, required=False)
    role = forms.ChoiceField(label=_("Role"), choices=ROLE_CHOICES, widget=forms.RadioSelect)
    active = forms.BooleanField(
        label=_("Active"),
        label_suffix="",
        required=False,
        help_text=_("A deactivated account cannot open this airport. Its history stays."),
    )


class PasswordForm(forms.Form):
    password = forms.CharField(label=_("New password"), strip=False, widget=NEW_PASSWORD)


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What it is for"), max_length=100)
    user = forms.ModelChoiceField(User.objects.none(), label=_("Acts as"), empty_label=None)
    scope = forms.ChoiceField(label=_("May do"), choices=ApiToken.Scope.choices)
    nonce = forms.SlugField(
        initial=secrets.token_urlsafe, max_length=100, required=False, widget=forms.HiddenInput
    )

    def __init__(self, data: Any, airport: Airport, admin: User) -> None:
        super().__init__(data, initial={"user": admin})
        members = airport.memberships.filter(active=True).values("user")
        accounts = manageable_by(admin).filter(pk__in=members) | User.objects.filter(pk=admin.pk)
        self.fields["user"].queryset = accounts.order_by("username")  # type: ignore[attr-defined]
